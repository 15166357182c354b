using System.ComponentModel;
using System.Data.Common;

namespace BusinessDb.CompilerServices;

/// <summary>Turns rows into business objects or single values. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IRowSource<out T>
{
    /// <summary>Finds the columns, once per result.</summary>
    internal RowShape Bind(DbDataReader reader, string caller);

    internal T Read(DbDataReader reader, RowShape shape, BusinessDatabase? database);
}
