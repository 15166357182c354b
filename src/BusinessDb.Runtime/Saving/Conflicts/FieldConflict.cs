using BusinessDb.Objects;

namespace BusinessDb;

/// <summary>A field that one side of a conflict changed, or both.</summary>
public sealed class FieldConflict
{
    private FieldConflict(
        BusinessField field, BusinessObject original, BusinessObject mine, BusinessObject? theirs, bool isTwice)
    {
        Field = field;
        Original = field.ValueIn(original);
        Mine = field.ValueIn(mine);
        Theirs = theirs is null ? null : field.ValueIn(theirs);
        IsMine = !field.Same(original, mine);
        IsTheirs = theirs is not null && (!field.SameWhenStored(original, theirs) || (isTwice && IsMine));
    }

    /// <summary>The field.</summary>
    public BusinessField Field { get; }

    /// <summary>The value that the edit began from.</summary>
    public object? Original { get; }

    /// <summary>The object's value.</summary>
    public object? Mine { get; }

    /// <summary>The value in the database. Null if the row was deleted.</summary>
    public object? Theirs { get; }

    /// <summary>Both changed it, even if to the same value: two increments are not one.</summary>
    public bool Clashes => IsMine && IsTheirs;

    internal bool IsMine { get; }

    internal bool IsTheirs { get; }

    /// <summary>The field's name, without its values.</summary>
    public override string ToString() => Field.Name;

    internal static IReadOnlyList<FieldConflict> Between(
        BusinessObject original, BusinessObject mine, BusinessObject? theirs, Setback? setback = null) =>
    [
        .. mine.Class.Fields
            .Where(field => !field.IsRowVersion)
            .Select(field => new FieldConflict(
                field, original, mine, theirs, isTwice: setback?.EditedTwice.Contains((mine.State, field)) is true))
            .Where(field => field.IsMine || field.IsTheirs),
    ];
}
