using System.Globalization;
using BusinessDb.CompilerServices;
using BusinessDb.Extensions.Formatting;

namespace BusinessDb;

/// <summary>Objects, conflicts and histories as text. It holds their values, so keep it out of logs.</summary>
public static class FormatExtensions
{
    private const string Mark = "* ";
    private static readonly FormatOptions Defaults = new();

    /// <summary>The text of each field by its property's name, or a path such as <c>Lines[0].Text</c>, for templates.</summary>
    /// <param name="source">The object. Its unsaved edits show.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static IReadOnlyDictionary<string, string> FormatFields(
        this BusinessObject source, FormatOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        options ??= Defaults;
        var text = new ValueText(options, defaultNullText: "");
        return new OrderedDictionary<string, string>(
            from each in Portrait.Of(source).WithDescendants()
            from field in each.Item.Current.Class.Fields
            let value = text.Of(field, field.ValueIn(each.Item.Current))
            select KeyValuePair.Create(each.Prefix + field.Name, Escapes.Apply(value, options.Escaping)));
    }

    /// <summary>A table of all fields, and one for each list that has children. A star marks an unsaved edit.</summary>
    /// <param name="source">The object.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static string Format(this BusinessObject source, FormatOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(source);
        var portrait = Portrait.Of(source);
        var fields = Table(options, text =>
        [
            [source.Class.Name, "Value"],
            .. source.Class.Fields.Select(field => new[]
            {
                Marked(field.Name, portrait.IsEdited(field)), text.Of(field, field.ValueIn(portrait.Current)),
            }),
        ]);
        return fields + string.Concat(
            from each in portrait.WithDescendants()
            from list in each.Item.Current.Class.Lists
            let children = each.Item.Lists[list.Index]
            where children.Length > 0
            select Table(options, text => RowsOf(each.Prefix + list.Name, list.Child, children, text), above: "\n\n"));
    }

    /// <summary>What happened, and a table of original, mine and theirs. A star marks a field or child that clashes.</summary>
    /// <param name="conflict">The conflict.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static string Format(this Conflict conflict, FormatOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(conflict);
        var summary = conflict.ToString();
        if (conflict is { Fields.Count: 0, Children.Count: 0 })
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
                .. conflict.Children.SelectMany(child => RowsOf(child, text)),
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

    /// <summary>A row for each child, headed by its index. A plus marks an addition, and a minus a removal.</summary>
    private static IEnumerable<IEnumerable<string>> RowsOf(
        string name, BusinessClass owner, Portrait[] children, ValueText text) =>
    [
        [name, .. owner.Fields.Select(field => field.Name)],
        .. children.Select((child, index) => owner.Fields
            .Select(field => Marked(
                text.Of(field, field.ValueIn(child.Current)), child.Change is ChildChange.None && child.IsEdited(field)))
            .Prepend(child.Change is ChildChange.Removed
                ? "-"
                : string.Create(CultureInfo.InvariantCulture, $"{(child.Change is ChildChange.Added ? "+ " : "")}{index}"))),
    ];

    private static IEnumerable<IEnumerable<string>> RowsOf(ChildConflict child, ValueText text)
    {
        var isAdded = child.Mine is ChildChange.Added || child.Theirs is ChildChange.Added;
        return
        [
            [Marked(child.ToString(), child.Clashes), "", Word(child.Mine), Word(child.Theirs)],
            .. child.Fields.Select(field => new[]
            {
                "  " + Marked(field.Field.Name, field.Clashes),
                isAdded ? "" : text.Of(field.Field, field.Original),
                Has(child.Mine) ? text.Of(field.Field, field.Mine) : "",
                Has(child.Theirs) ? text.Of(field.Field, field.Theirs) : "",
            }),
        ];

        bool Has(ChildChange side) => isAdded ? side is ChildChange.Added : side is not ChildChange.Removed;

        static string Word(ChildChange side) => side is ChildChange.None ? "" : $"({side.ToString().ToLowerInvariant()})";
    }

    private static string Marked(string text, bool isMarked) => isMarked ? Mark + text : text;

    private static string Table(
        FormatOptions? options, Func<ValueText, IEnumerable<IEnumerable<string>>> rows, string above = "")
    {
        options ??= Defaults;
        return Escapes.Apply(above + TextTable.Of(rows(new(options, defaultNullText: "NULL"))), options.Escaping);
    }
}
