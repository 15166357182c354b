using System.Data.Common;
using BusinessDb.Objects;

namespace BusinessDb.Reading;

/// <summary>Finds columns in a result: case and underscores do not count, an exact match wins, a tie is an error.</summary>
/// <param name="reader">The result.</param>
/// <param name="wanted">All names that will be sought. A column that has one exactly is never taken for another.</param>
internal sealed class ColumnNames(DbDataReader reader, IEnumerable<string> wanted)
{
    private readonly string[] _names = [.. Enumerable.Range(0, reader.FieldCount).Select(reader.GetName)];

    /// <summary>The ordinal of the column that a field or member needs, which is negative if there is none.</summary>
    public int OrdinalOf(string column, string subject)
    {
        var matches = Where(name => name == column);
        if (matches.Count == 0)
        {
            matches = Where(name => FieldNames.Resemble(name, column) && !wanted.Contains(name));
        }

        return matches switch
        {
            [] => -1,
            [var only] => only,
            _ => throw new FieldMappingException(
                $"{subject} needs the column \"{column}\", and {matches.Count} columns of the result fit that name: " +
                $"{string.Join(", ", matches.Select(i => _names[i]))}. Rename all but one with AS."),
        };
    }

    public FieldMappingException Missing(string column, string subject, string fix) => new(
        $"{subject} needs the column \"{column}\", but the result has " +
        $"{(_names.Length == 0 ? "no columns" : "only " + string.Join(", ", _names))}. {fix}");

    private List<int> Where(Func<string, bool> fits) => [.. Enumerable.Range(0, _names.Length).Where(i => fits(_names[i]))];
}
