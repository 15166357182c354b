using BusinessDb.Objects;
using BusinessDb.Objects.Documents;

namespace BusinessDb;

/// <summary>What one side of a conflict did to a child.</summary>
public enum ChildChange
{
    /// <summary>Nothing.</summary>
    None,

    /// <summary>It added the child.</summary>
    Added,

    /// <summary>It changed the child, or something beneath it.</summary>
    Changed,

    /// <summary>It removed the child.</summary>
    Removed,
}

/// <summary>A child that one side of a conflict touched, or both.</summary>
public sealed class ChildConflict
{
    private ChildConflict(Children list, Pair pair, ChildChange mine, ChildChange theirs, IReadOnlyList<FieldConflict> fields)
    {
        ListName = list.Relation.Name;
        Child = pair.Mine ?? pair.Theirs!;
        Row = pair.Theirs;
        HasMoved = pair.HasMoved;
        Mine = mine;
        Theirs = theirs;
        Fields = fields;
    }

    /// <summary>The object's child. For the other writer's addition, the one that a merge will put into the list.</summary>
    public BusinessObject Child { get; }

    /// <summary>What was done to it in the object.</summary>
    public ChildChange Mine { get; }

    /// <summary>What was done to it in the database.</summary>
    public ChildChange Theirs { get; }

    /// <summary>Each of its fields that either side changed. For an addition, each that has a value.</summary>
    public IReadOnlyList<FieldConflict> Fields { get; }

    /// <summary>Both changed one field, one removed what the other changed, or both added the same key.</summary>
    public bool Clashes => ClashesAsAWhole || Fields.Any(each => each.Clashes);

    internal string ListName { get; private init; }

    internal BusinessObject? Row { get; }

    /// <summary>They took it out of the list by changing it, and did not delete it.</summary>
    internal bool HasMoved { get; }

    internal bool ClashesAsAWhole => (HasMoved && Mine is ChildChange.Removed) || (Mine, Theirs)
        is (ChildChange.Removed, ChildChange.Changed) or (ChildChange.Changed, ChildChange.Removed)
        or (ChildChange.Added, ChildChange.Added);

    /// <summary>The child's class and key, without its other values.</summary>
    public override string ToString() => Child.Identity;

    /// <summary>All children that differ beneath an object, each before its own. The caller holds the root's lock.</summary>
    /// <param name="mine">The object.</param>
    /// <param name="theirs">Its row, or null if that is gone.</param>
    /// <param name="setback">The root's.</param>
    /// <param name="isDeleting">The object is being deleted, which removes every child.</param>
    internal static List<ChildConflict> Beneath(BusinessObject mine, BusinessObject? theirs, Setback? setback, bool isDeleting)
    {
        var found = new List<ChildConflict>();
        foreach (var list in mine.Lists)
        {
            foreach (var pair in Pairing.Of(list, theirs))
            {
                Add(found, list, pair, setback, isDeleting);
            }
        }

        // Of a row that is gone, or that is to go, only what the other side did to the children is news.
        return theirs is null ? found.FindAll(child => child.Mine is not ChildChange.None)
            : isDeleting ? found.FindAll(child => child.Theirs is not ChildChange.None)
            : found;
    }

    private static void Add(List<ChildConflict> found, Children list, Pair pair, Setback? setback, bool isDeleting)
    {
        var (mine, row, _) = pair;
        var blank = list.Relation.Child.Blank;
        if (mine is null or { State.New: not null })
        {
            var added = FieldConflict.Between(blank, mine ?? blank, row);
            found.Add(new(list, pair, AddedIf(mine), AddedIf(row), added));
            return;

            static ChildChange AddedIf(BusinessObject? child) => child is null ? ChildChange.None : ChildChange.Added;
        }

        var isRemoved = isDeleting || !list.Holds(mine);
        var beneath = row is null ? [] : Beneath(mine, row, setback, isRemoved);
        var fields = FieldConflict.Between(mine.Original, isRemoved ? mine.Original : mine, row, setback);
        var mineChange = isRemoved ? ChildChange.Removed : mine.IsModified ? ChildChange.Changed : ChildChange.None;
        var isTheirs = fields.Any(field => field.IsTheirs) || beneath.Exists(child => child.Theirs is not ChildChange.None);
        var theirChange = row is null ? ChildChange.Removed : isTheirs ? ChildChange.Changed : ChildChange.None;
        if ((mineChange, theirChange) is not (ChildChange.None, ChildChange.None))
        {
            found.Add(new(list, pair, mineChange, theirChange, fields));

            // Beneath a removal, the choice for the whole decides.
            found.AddRange(isRemoved ? beneath.Select(child => child.WithoutMine(list)) : beneath);
        }
    }

    private ChildConflict WithoutMine(Children outer) =>
        new(outer, new(Child, Row), ChildChange.None, Theirs, Fields) { ListName = ListName };
}
