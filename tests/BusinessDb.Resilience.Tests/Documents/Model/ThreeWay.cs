namespace BusinessDb.Resilience.Tests.Documents.Model;

/// <summary>A merge of documents as the manual describes it.</summary>
internal sealed class ThreeWay(bool mineWins)
{
    public bool HasClashed { get; private set; }

    /// <summary>What each side did to each child that either touched.</summary>
    public static IEnumerable<string> Changes(Node basis, Node mine, Node theirs) =>
    [
        .. mine.Children.Where(child => child.IsNew).Select(child => $"#{child.Tag} Added None"),
        .. theirs.Children.Where(child => basis.Find(child.Id) is null).Select(child => $"#{child.Tag} None Added"),
        .. basis.Children.Select(child => $"#{child.Tag} {Change(child, mine)} {Change(child, theirs)}")
            .Where(change => !change.EndsWith("None None", StringComparison.Ordinal)),
    ];

    public Node Merge(Node basis, Node mine, Node theirs)
    {
        var children = basis.Children.Select(child => (mine.Find(child.Id), theirs.Find(child.Id)) switch
        {
            ({ } my, { } their) => Merge(child, my, their),
            ({ } my, null) when my.Differs(child) && MineWins() => my.WithIds(_ => 0),
            (null, { } their) when their.Differs(child) && !MineWins() => their,
            _ => null,
        });
        return mine with
        {
            Values = [.. basis.Values.Select((was, field) => Merge(was, mine.Values[field], theirs.Values[field]))],
            Children =
            [
                .. children.OfType<Node>(),
                .. theirs.Children.Where(child => basis.Find(child.Id) is null),
                .. mine.Children.Where(child => child.IsNew),
            ],
        };
    }

    private static ChildChange Change(Node child, Node side) =>
        side.Find(child.Id) is not { } now ? ChildChange.Removed : now.Differs(child) ? ChildChange.Changed : ChildChange.None;

    private int Merge(int was, int mine, int theirs) => mine != was && (theirs == was || MineWins()) ? mine : theirs;

    private bool MineWins()
    {
        HasClashed = true;
        return mineWins;
    }
}
