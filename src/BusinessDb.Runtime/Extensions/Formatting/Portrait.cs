using System.Globalization;
using BusinessDb.Objects.Documents;

namespace BusinessDb.Extensions.Formatting;

/// <summary>A copy of an object and its children, so that a save which ends meanwhile does not show by half.</summary>
/// <param name="Original">Its values as last fetched or saved; for a new object, none.</param>
/// <param name="Current">Its values now.</param>
/// <param name="Change">Whether it was added to its list, or removed from it.</param>
/// <param name="Lists">For each list, the children in their order, and then those that were removed.</param>
internal sealed record Portrait(BusinessObject Original, BusinessObject Current, ChildChange Change, Portrait[][] Lists)
{
    public static Portrait Of(BusinessObject source)
    {
        lock (source.Root().State)
        {
            return Of(source, ChildChange.None);
        }
    }

    public bool IsEdited(BusinessField field) => !field.Same(Original, Current);

    /// <summary>This object and each child that is not removed, with what goes before its members' names.</summary>
    public IEnumerable<(string Prefix, Portrait Item)> WithDescendants(string prefix = "") => Current.Class.Lists
        .SelectMany(list => Lists[list.Index].Where(child => child.Change is not ChildChange.Removed).SelectMany((child, index) =>
            child.WithDescendants(string.Create(CultureInfo.InvariantCulture, $"{prefix}{list.Name}[{index}]."))))
        .Prepend((prefix, this));

    private static Portrait Of(BusinessObject source, ChildChange change)
    {
        var current = source.CopyValues();
        return new(
            source.State.New is null ? source.State.Original ?? current : source.Class.Blank,
            current,
            change,
            Array.ConvertAll(source.Lists, list => (Portrait[])
            [
                .. list.Items.Select(child => Of(child, child.State.New is null ? ChildChange.None : ChildChange.Added)),
                .. list.Removed.Select(child => Of(child, ChildChange.Removed)),
            ]));
    }
}
