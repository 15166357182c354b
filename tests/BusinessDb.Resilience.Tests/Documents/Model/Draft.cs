using BusinessDb.Resilience.Tests.Model;

namespace BusinessDb.Resilience.Tests.Documents.Model;

/// <summary>A stored invoice. Each save gives it a new version.</summary>
internal sealed record Stored(Node Root, int Version);

/// <summary>The model of one user's invoice.</summary>
internal sealed class Draft(Stored fetched)
{
    public Stored Basis { get; private set; } = fetched;

    public Node Shown { get; set; } = fetched.Root;

    public bool IsDeleted { get; private set; }

    /// <summary>The line that was removed last, while it can be put back.</summary>
    public Node? Binned { get; set; }

    public (int Version, Stored? Theirs)? Conflict { get; private set; }

    public bool IsModified => Shown.Differs(Basis.Root);

    /// <summary>The tags that lead to a move's node. A tag that two siblings share leads nowhere.</summary>
    public int[] PathOf(Move move)
    {
        var (node, path) = (Shown, new List<int>());
        foreach (var pick in move.Picks)
        {
            var unique = node.Children.GroupBy(child => child.Tag).Where(alike => alike.Count() == 1).OrderBy(alike => alike.Key);
            if (unique.ToList() is [_, ..] choices)
            {
                node = choices[pick % choices.Count].Single();
                path.Add(node.Tag);
            }
        }

        // A tax has no children, so what is added goes beside it.
        return [.. path.Take(move.Act is Act.Add ? 1 : 2)];
    }

    /// <summary>Stands for this row from now on, or for none.</summary>
    public void Become(Stored? row) => (IsDeleted, Basis, Shown, Binned) = (row is null, row ?? Basis, row?.Root ?? Shown, null);

    public string Refuse(Stored? theirs, bool isDelete)
    {
        Conflict = (Basis.Version, theirs);
        return Outcomes.Conflict(
            theirs is null ? ConflictKind.Deleted : ConflictKind.Changed,
            theirs is null || isDelete ? [] : ThreeWay.Changes(Basis.Root, Shown, theirs.Root).Order(StringComparer.Ordinal));
    }

    public string Merge(Act how)
    {
        if (Conflict is not (var version, { } theirs) || IsDeleted || version != Basis.Version)
        {
            return how is Act.TryMerge ? Outcomes.NotMerged : nameof(InvalidOperationException);
        }

        var merge = new ThreeWay(mineWins: how is Act.MergeMine);
        var merged = merge.Merge(Basis.Root, Shown, theirs.Root);
        if (how is Act.TryMerge && merge.HasClashed)
        {
            return Outcomes.NotMerged;
        }

        (Basis, Shown, Binned) = (theirs, merged, null);
        return Outcomes.Done;
    }

    /// <summary>What takes back the coming write. The user sees no change, but what it inserted is new again.</summary>
    public Action PrepareUndo()
    {
        var before = Basis;
        return () => (Basis, Shown, IsDeleted, Binned) =
            (before, Shown.WithIds(id => before.Root.Ids.Contains(id) ? id : 0), false, null);
    }
}
