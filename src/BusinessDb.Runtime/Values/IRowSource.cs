using System.ComponentModel;
using System.Data.Common;
using BusinessDb.Values;

namespace BusinessDb.CompilerServices;

/// <summary>Turns rows into business objects or single values. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IRowSource<out T>
{
    /// <summary>The class, if the rows are objects that must be read with their children.</summary>
    internal BusinessClass? Document => null;

    /// <summary>Finds the columns, once per result.</summary>
    internal ResultColumns Bind(DbDataReader reader, string caller);

    internal T Read(DbDataReader reader, ResultColumns shape, BusinessDatabase? database);
}
