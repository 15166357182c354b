using System.Buffers.Text;
using System.Collections;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;

namespace BusinessDb;

/// <summary>Carries an object's version to a client and back, so that a save is checked against what the client saw.</summary>
public static partial class VersionTags
{
    // Clients hold tags across releases. Any change to what is hashed needs a new format, with this one still compared.
    private const string Format = "1";
    private const int HashBytes = 18;

    /// <summary>
    /// An opaque string over the class, the key and all versions, the children's too. It is a valid HTTP ETag, quotes included.
    /// </summary>
    /// <param name="target">The object. Its unsaved edits do not count.</param>
    /// <exception cref="InvalidOperationException">The object is new.</exception>
    public static string GetVersionTag(this BusinessObject target)
    {
        ArgumentNullException.ThrowIfNull(target);
        var text = new StringBuilder(target.Class.Type.FullName);
        lock (target.Root().State)
        {
            AppendRow(text, target.State.New is null ? target : throw target.HasNoRowYet("given a version tag"));
        }

        var hash = SHA256.HashData(Encoding.UTF8.GetBytes(text.ToString()));
        return $"\"{Format}.{Base64Url.EncodeToString(hash.AsSpan(0, HashBytes))}\"";
    }

    /// <summary>
    /// Makes a save or delete a conflict unless the row is still as it was when the tag was made. Such a conflict does not
    /// merge. The expectation ends with a successful save or a refetch.
    /// </summary>
    /// <param name="target">A freshly fetched object.</param>
    /// <param name="tag">What <see cref="GetVersionTag"/> gave the client.</param>
    /// <exception cref="FormatException">It is no version tag.</exception>
    /// <exception cref="InvalidOperationException">The object is new.</exception>
    public static void ExpectVersion(this BusinessObject target, string tag)
    {
        ArgumentNullException.ThrowIfNull(target);
        ArgumentNullException.ThrowIfNull(tag);
        if (!WellFormed().IsMatch(tag))
        {
            throw new FormatException(
                "That is no version tag. Pass exactly what GetVersionTag returned, with its quotes and without \"W/\".");
        }

        var state = target.State;
        lock (target.Root().State)
        {
            var isMet = state.Expectation is not Expectation.Stale && tag == target.GetVersionTag();
            state.Expectation = isMet ? Expectation.Met : Expectation.Stale;
        }
    }

    private static StringBuilder AppendRow(StringBuilder text, BusinessObject item)
    {
        // Without a version, only the values themselves can tell a cache that the row has changed.
        var (owner, row) = (item.Class, item.Original);
        var versions = owner.Versions.Length > 0 ? owner.Versions : owner.Fields;
        foreach (var field in owner.Key.Concat(versions.OrderBy(field => field.ColumnName, StringComparer.Ordinal)))
        {
            Append(text, field.ColumnFormIn(row));
        }

        // The children are sorted, since a query with no ORDER BY may give the same ones in another order.
        foreach (var list in item.Lists.OrderBy(list => list.Relation.Name, StringComparer.Ordinal))
        {
            Append(text, list.Stored.Select(child => AppendRow(new(), child).ToString()).Order(StringComparer.Ordinal));
        }

        return text;
    }

    private static void Append(StringBuilder text, object? value)
    {
        if (value is IEnumerable items and not (string or byte[]))
        {
            text.Append('[');
            foreach (var item in items)
            {
                Append(text, item);
            }

            text.Append(']');
            return;
        }

        var invariant = CultureInfo.InvariantCulture;
        var part = value switch
        {
            null => null,
            byte[] bytes => Convert.ToHexString(bytes),
            DateTimeOffset instant => instant.UtcDateTime.ToString("O", invariant),
            DateTime or DateOnly or TimeOnly => ((IFormattable)value).ToString("O", invariant),
            NpgsqlTypes.NpgsqlInterval interval => string.Create(invariant, $"{interval.Months} {interval.Days} {interval.Time}"),
            IFormattable formattable => formattable.ToString(null, invariant),
            _ => value.ToString(),
        };

        // The length keeps ("a", "bc") apart from ("ab", "c"), and NULL from any text.
        text.Append(invariant, $"|{part?.Length}:{part}");
    }

    [GeneratedRegex($@"\A""{Format}\.[A-Za-z0-9_-]{{24}}""\z")]
    private static partial Regex WellFormed();
}
