using System.Data.Common;
using System.Globalization;
using BusinessDb.Objects;
using BusinessDb.Values;
using NpgsqlTypes;

namespace BusinessDb.Extensions.History;

/// <summary>Reads the rows of a history query as revisions.</summary>
internal sealed class RevisionReader
{
    private readonly DbDataReader _reader;
    private readonly string[] _names;
    private readonly int _who;
    private readonly int _when;
    private readonly int[] _compared;

    public RevisionReader(DbDataReader reader, HistoryOptions options)
    {
        _reader = reader;
        _names = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];
        _who = OrdinalsOf(options.WhoColumn, nameof(options.WhoColumn)) is [var who]
            ? who
            : throw Repeated(options.WhoColumn);
        _when = OrdinalsOf(options.WhenColumn, nameof(options.WhenColumn)) is [var when]
            ? when
            : throw Repeated(options.WhenColumn);
        var ignored = options.IgnoredColumns.SelectMany(name => OrdinalsOf(name, nameof(options.IgnoredColumns)));
        _compared = [.. Enumerable.Range(0, _names.Length).Except([_who, _when, .. ignored])];
        Columns = new("The history query", Array.ConvertAll(_compared, ordinal => (ordinal, ColumnTypes.Of(reader, ordinal))));
        if (_compared.CountBy(ordinal => _names[ordinal]).FirstOrDefault(name => name.Value > 1).Key is { } twice)
        {
            throw Repeated(twice);
        }
    }

    public ResultColumns Columns { get; }

    public Revision Read(Revision? previous)
    {
        var values = new OrderedDictionary<string, object?>();
        foreach (var ordinal in _compared)
        {
            values.Add(_names[ordinal], ValueAt(ordinal));
        }

        var who = ValueAt(_who) is { } author ? Convert.ToString(author, CultureInfo.InvariantCulture) : null;
        DateTime? when = ValueAt(_when) switch
        {
            null => null,
            DateTime time => time,
            DateOnly day => day.ToDateTime(TimeOnly.MinValue),
            _ => throw new FieldMappingException(
                $"The history's column \"{_names[_when]}\" is a {_reader.GetDataTypeName(_when)}. " +
                "Let HistoryOptions.WhenColumn name a timestamp."),
        };
        return new(who, when, values.AsReadOnly<string, object?>(), previous);
    }

    private static FieldMappingException Repeated(string name) =>
        new($"The history query has several columns called \"{name}\". Rename all but one with AS.");

    private int[] OrdinalsOf(string name, string option)
    {
        var ordinals = Enumerable.Range(0, _names.Length);
        int[] exact = [.. ordinals.Where(i => _names[i] == name)];
        int[] found = exact.Length > 0 ? exact : [.. ordinals.Where(i => FieldNames.Resemble(_names[i], name))];
        return found.Length > 0 ? found : throw new FieldMappingException(
            $"HistoryOptions.{option} names the column \"{name}\", but the query has only " +
            $"{string.Join(", ", _names)}. Select it under that name, or change the option.");
    }

    private object? ValueAt(int ordinal)
    {
        try
        {
            // A TimeSpan cannot hold months.
            var type = _reader.GetFieldType(ordinal);
            return _reader.IsDBNull(ordinal) ? null
                : type == typeof(TimeSpan) ? _reader.GetFieldValue<NpgsqlInterval>(ordinal)
                : type == typeof(decimal) && ColumnTypes.Of(_reader, ordinal) is ColumnType.Numeric
                    ? WideNumerics.Read(new(_reader, ordinal, ColumnType.Numeric))
                : _reader.GetValue(ordinal);
        }
        catch (Exception error) when (ValueException.IsMisfit(error))
        {
            throw new FieldMappingException(
                $"The history's column \"{_names[ordinal]}\" ({_reader.GetDataTypeName(ordinal)}) holds a value that " +
                ".NET cannot. Select it with ::text, or add it to HistoryOptions.IgnoredColumns.",
                error);
        }
    }
}
