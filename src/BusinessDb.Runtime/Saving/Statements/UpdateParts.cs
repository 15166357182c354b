using System.Collections.Concurrent;
using System.ComponentModel;
using System.Globalization;
using BusinessDb.Saving.Statements;

namespace BusinessDb.CompilerServices;

/// <summary>One item of an update's <c>SET</c>. For generated code.</summary>
/// <param name="column">What stands before the equals sign.</param>
/// <param name="value">What stands after it.</param>
/// <param name="own">The field that is read from this very column and stored here as it is, if there is one.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SetItem(string column, string value, BusinessField? own = null)
{
    internal string Column => column;

    internal string Value => value;

    internal BusinessField? Own => own;
}

/// <summary>
/// A checked update in pieces, so that a save can leave out what was not edited. Each piece is a composite format, in which
/// <c>{0}</c> is the statement's first parameter. For generated code.
/// </summary>
/// <param name="head">All up to and including <c>SET</c>.</param>
/// <param name="items">The items of <c>SET</c>.</param>
/// <param name="condition">All that follows <c>WHERE</c>.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class UpdateParts(string head, SetItem[] items, string condition)
{
    /// <summary>Sixty fields that are edited at random give more variants than any cache can hold.</summary>
    internal const int MostVariants = 64;

    private const char Written = '+';
    private const char LeftOut = '-';

    private readonly ConcurrentDictionary<string, StatementText> _variants = new(StringComparer.Ordinal);

    /// <summary>The name that qualifies the target's columns.</summary>
    public required string Target { get; init; }

    /// <summary>What follows <c>FROM</c>.</summary>
    public string? From { get; init; }

    /// <summary>A trigger renews its version and may say <c>UPDATE OF</c>, so an unedited column is assigned itself.</summary>
    public bool NamesEveryColumn { get; init; }

    /// <summary>It is a plain <c>UPDATE</c> that reads no row but the one that it writes.</summary>
    public bool IsRowWise { get; init; }

    internal int VariantCount => _variants.Count;

    /// <summary>The statement without the own assignments of the fields that are the same in both rows.</summary>
    internal StatementText VariantFor(SaveStatement statement, BusinessObject original, BusinessObject sent)
    {
        Span<char> choice = stackalloc char[items.Length];
        for (var i = 0; i < items.Length; i++)
        {
            choice[i] = items[i].Own?.Same(original, sent) is true ? LeftOut : Written;
        }

        if (!choice.Contains(LeftOut))
        {
            return statement.Whole;
        }

        if (_variants.GetAlternateLookup<ReadOnlySpan<char>>().TryGetValue(choice, out var known))
        {
            return known;
        }

        // Starting over lets the variants that are in use now take the place of those that once were.
        if (VariantCount >= MostVariants)
        {
            _variants.Clear();
        }

        var key = choice.ToString();
        return _variants[key] = StatementText.From(Format(statement, key, From), statement.Parameters, key);
    }

    /// <summary>A variant of a row-wise update, joined to a relation that may stand in for its parameters.</summary>
    /// <param name="statement">The statement.</param>
    /// <param name="variant">Its variant.</param>
    /// <param name="relation">What is to follow <c>FROM</c>.</param>
    /// <param name="spell">Gives what is to stand for the variant's parameter of a number.</param>
    internal string Joined(SaveStatement statement, StatementText variant, string relation, Func<int, string> spell) =>
        string.Format(
            CultureInfo.InvariantCulture,
            Format(statement, variant.Choice ?? new(Written, items.Length), relation),
            [.. statement.Parameters.Select(field => spell(Array.IndexOf(variant.Parameters, field) + 1))]);

    private string Format(SaveStatement statement, string choice, string? from)
    {
        var set = items
            .Select((item, i) => choice[i] is Written ? $"{item.Column} = {item.Value}" : NamesEveryColumn ? Itself(item) : null)
            .OfType<string>()
            .DefaultIfEmpty(Itself(items[0]));
        var mark = statement.IsUpsert ? Upsert.Mark(statement) : " ";
        return string.Create(
            CultureInfo.InvariantCulture,
            $"{head} {string.Join(", ", set)}{(from is null ? "" : $" FROM {from}")} WHERE{mark}{condition}");
    }

    private string Itself(SetItem item) => $"{item.Column} = {Target}.{item.Column}";
}
