using System.Globalization;
using BusinessDb.Extensions.Formatting;

namespace BusinessDb;

/// <summary>Objects, conflicts and histories as text. It holds their values, so keep it out of logs.</summary>
public static class FormatExtensions
{
    private const string Mark = "* ";
    private static readonly FormatOptions Defaults = new();

    /// <summary>The text of each field by its property's name, for letters and templates.</summary>
    /// <param name="source">The object. Its unsaved edits show.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static IReadOnlyDictionary<string, string> FormatFields(
        this BusinessObject source, FormatOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        options ??= Defaults;
        var text = new ValueText(options, defaultNullText: "");
        var (_, current) = ValuesOf(source);
        return new OrderedDictionary<string, string>(source.Class.Fields.Select(field =>
            KeyValuePair.Create(field.Name, Escapes.Apply(text.Of(field, field.ValueIn(current)), options.Escaping))));
    }

    /// <summary>A table of all fields. A star marks an unsaved edit.</summary>
    /// <param name="source">The object.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static string Format(this BusinessObject source, FormatOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        var (original, current) = ValuesOf(source);
        return Table(options, text =>
        [
            [source.Class.Name, "Value"],
            .. source.Class.Fields.Select(field => new[]
            {
                Marked(field.Name, !field.Same(original, current)), text.Of(field, field.ValueIn(current)),
            }),
        ]);
    }

    /// <summary>What happened, and a table of original, mine and theirs. A star marks a field that clashes.</summary>
    /// <param name="conflict">The conflict.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static string Format(this Conflict conflict, FormatOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(conflict);
        var summary = conflict.ToString();
        if (conflict.Fields.Count == 0)
        {
            return Escapes.Apply(summary, (options ?? Defaults).Escaping);
        }

        return Table(
            options,
            text =>
            [
                ["Field", "Original", "Mine", "Theirs"],
                .. conflict.Fields.Select(field => new[]
                {
                    Marked(field.Field.Name, field.Clashes),
                    text.Of(field.Field, field.Original),
                    text.Of(field.Field, field.Mine),
                    conflict.Kind is ConflictKind.Deleted ? "(deleted)" : text.Of(field.Field, field.Theirs),
                }),
            ],
            above: summary + "\n");
    }

    /// <summary>A table of revisions side by side. A star marks a value that changed.</summary>
    /// <param name="revisions">The revisions of one row. Without any, the text is empty.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static string Format(this IEnumerable<Revision> revisions, FormatOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(revisions);
        Revision[] all = [.. revisions];
        return all.Length == 0 ? "" : Table(options, text =>
        [
            ["Revision", .. all.Select((_, index) => (index + 1).ToString(CultureInfo.InvariantCulture))],
            ["Who", .. all.Select(revision => text.Of(revision.Who))],
            ["When", .. all.Select(revision => text.Of(revision.When))],
            .. all[0].Values.Keys.Select(column => all
                .Select((revision, index) => Marked(
                    text.Of(revision.Values[column]),
                    index > 0 && !Revision.Same(all[index - 1].Values[column], revision.Values[column])))
                .Prepend(column)),
        ]);
    }

    // Copied under the lock, so that a save which finishes meanwhile does not show by half.
    private static (BusinessObject Original, BusinessObject Current) ValuesOf(BusinessObject source)
    {
        lock (source.State)
        {
            var current = source.CopyValues();
            return (source.State.Original ?? current, current);
        }
    }

    private static string Marked(string text, bool isMarked) => isMarked ? Mark + text : text;

    private static string Table(
        FormatOptions? options, Func<ValueText, IEnumerable<IEnumerable<string>>> rows, string above = "")
    {
        options ??= Defaults;
        return Escapes.Apply(above + TextTable.Of(rows(new(options, defaultNullText: "NULL"))), options.Escaping);
    }
}
