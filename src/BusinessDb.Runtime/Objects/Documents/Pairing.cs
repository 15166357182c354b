namespace BusinessDb.Objects.Documents;

/// <summary>One child as the object has it and as the database has it. One of the two may be missing.</summary>
/// <param name="Mine">The child.</param>
/// <param name="Theirs">Its row in the list.</param>
/// <param name="HasMoved">Its row has left the list, and still exists.</param>
internal readonly record struct Pair(BusinessObject? Mine, BusinessObject? Theirs, bool HasMoved = false);

/// <summary>Pairs the children of a list with the rows that were read for it.</summary>
internal static class Pairing
{
    /// <summary>The pairs in the order of their rows, then my children that have none.</summary>
    public static List<Pair> Of(Children mine, BusinessObject? theirOwner)
    {
        var theirs = theirOwner?.Lists[mine.Relation.Index];
        var rows = theirs?.Stored ?? [];
        var (owner, keys) = (mine.Relation.Child, mine.Relation.Child.Siblings);
        var keyed = keys.AreChosenByClient ? mine.Stored.Concat(mine.Items.Where(IsNew)) : mine.Stored;
        var byKey = keys.Index(keyed, child => child.Original);
        var paired = new HashSet<BusinessObject>(ReferenceEqualityComparer.Instance);
        var pairs = new List<Pair>(rows.Count);
        foreach (var row in rows)
        {
            var isSame = byKey.Remove(row, out var child) && (IsNew(child) || owner.HasSameContext(child.Original, row));
            pairs.Add(new(isSame && paired.Add(child!) ? child : null, row));
        }

        pairs.AddRange(mine.Items.Concat(mine.Removed).Where(paired.Add)
            .Select(child => new Pair(child, Theirs: null, theirs?.Moved?.Contains(child) is true)));
        return pairs;
    }

    private static bool IsNew(BusinessObject child) => child.State.New is not null;
}
