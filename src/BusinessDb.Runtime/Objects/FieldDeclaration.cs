using System.ComponentModel;

namespace BusinessDb.CompilerServices;

/// <summary>Gives the place where an object keeps a field's value. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate ref TValue FieldStorage<in TObject, TValue>(TObject owner);

/// <summary>What a field's attributes say beyond <c>[Updatable]</c>. For generated code.</summary>
[Flags]
[EditorBrowsable(EditorBrowsableState.Never)]
public enum FieldRoles
{
    /// <summary>An ordinary field.</summary>
    None = 0,

    /// <summary>A <c>[RowVersion]</c>.</summary>
    Version = 1,

    /// <summary>A <c>[Context]</c>.</summary>
    Context = 2,

    /// <summary>An updatable field whose setter is not public.</summary>
    NonPublicSetter = 4,

    /// <summary>A field whose property is not public.</summary>
    NonPublic = 8,

    /// <summary>A <c>[ParentKey]</c>.</summary>
    ParentKey = 16,
}
