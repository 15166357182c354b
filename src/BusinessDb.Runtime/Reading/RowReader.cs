using System.ComponentModel;
using System.Data.Common;
using System.Runtime.CompilerServices;
using BusinessDb.Values;

namespace BusinessDb.CompilerServices;

/// <summary>The current row of a result. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct RowReader
{
    private readonly DbDataReader _reader;
    private readonly ResultColumns? _shape;

    internal RowReader(DbDataReader reader, ResultColumns shape)
    {
        _reader = reader;
        _shape = shape;
    }

    /// <summary>Reads a field's column. The default reader has no row, and leaves the field blank.</summary>
    public T Read<T>(BusinessField<T> field) => _shape is null ? default! : field.Read(_shape.CellAt(_reader, field.Index));

    /// <summary>Reads the column of a plain row's member.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Read<T>(int member, ValueMap<T> map) => map.Read(_shape!.CellAt(_reader, member));
}
