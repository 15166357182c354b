using System.ComponentModel;
using BusinessDb.CompilerServices;

namespace BusinessDb;

// C# has no generic indexer and does not overload on nullable annotations, so each kind of field has a type of its own.

/// <summary>A field that cannot be set and is never null. Generated code makes these: use <c>Fields.X</c>.</summary>
[method: EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ReadOnlyField<TObject, TValue>(
    int index, string name, string columnName, ValueMap<TValue> map, FieldStorage<TObject, TValue> storage,
    FieldRoles roles = FieldRoles.None)
    : BusinessField<TObject, TValue>(index, name, columnName, map, storage, setter: null, roles)
    where TObject : BusinessObject, IBusinessObject<TObject>;

/// <summary>A field that cannot be set and may be null. Generated code makes these: use <c>Fields.X</c>.</summary>
[method: EditorBrowsable(EditorBrowsableState.Never)]
public sealed class NullableReadOnlyField<TObject, TValue>(
    int index, string name, string columnName, ValueMap<TValue> map, FieldStorage<TObject, TValue> storage,
    FieldRoles roles = FieldRoles.None)
    : BusinessField<TObject, TValue>(index, name, columnName, map, storage, setter: null, roles)
    where TObject : BusinessObject, IBusinessObject<TObject>;

/// <summary>A field that can be set and is never null. Generated code makes these: use <c>Fields.X</c>.</summary>
[method: EditorBrowsable(EditorBrowsableState.Never)]
public sealed class UpdatableField<TObject, TValue>(
    int index, string name, string columnName, ValueMap<TValue> map, FieldStorage<TObject, TValue> storage,
    Action<TObject, TValue> setter, FieldRoles roles = FieldRoles.None)
    : BusinessField<TObject, TValue>(index, name, columnName, map, storage, setter, roles)
    where TObject : BusinessObject, IBusinessObject<TObject>;

/// <summary>A field that can be set and may be null. Generated code makes these: use <c>Fields.X</c>.</summary>
[method: EditorBrowsable(EditorBrowsableState.Never)]
public sealed class NullableUpdatableField<TObject, TValue>(
    int index, string name, string columnName, ValueMap<TValue> map, FieldStorage<TObject, TValue> storage,
    Action<TObject, TValue> setter, FieldRoles roles = FieldRoles.None)
    : BusinessField<TObject, TValue>(index, name, columnName, map, storage, setter, roles)
    where TObject : BusinessObject, IBusinessObject<TObject>;
