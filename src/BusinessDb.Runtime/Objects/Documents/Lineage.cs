namespace BusinessDb.Objects.Documents;

/// <summary>The way from an object up to its document's root, and down to its children. A plain object is its own root.</summary>
internal static class Lineage
{
    public static BusinessObject? Parent(this BusinessObject child) => child.Class.IsChild ? child.State.Parent?.Owner : null;

    public static BusinessObject Root(this BusinessObject item) => item.Parent()?.Root() ?? item;

    /// <summary>An object and all children that the user sees beneath it, children first.</summary>
    public static List<BusinessObject> WithDescendants(this BusinessObject item, List<BusinessObject>? found = null)
    {
        found ??= [];
        foreach (var list in item.Lists)
        {
            foreach (var child in list.Items)
            {
                child.WithDescendants(found);
            }
        }

        found.Add(item);
        return found;
    }

    public static void ThrowIfDropped(this BusinessObject item)
    {
        for (var each = item; each.Parent() is { } parent; each = parent)
        {
            if (each.State.Membership is Membership.Dropped)
            {
                throw new InvalidOperationException(
                    $"{each.Identity} is no longer part of {parent.Identity}, so this edit would never be saved. A save, " +
                    $"refetch, merge or RejectChanges dropped it. Edit a child that is in {each.State.Parent!.Relation.Name}.");
            }
        }
    }

    /// <summary>Called before an edit beneath an object.</summary>
    /// <returns>
    /// What then raises <c>IsModified</c> on it and its ancestors where that changed. Null if none is observed.
    /// </returns>
    public static Action? Watch(BusinessObject? from)
    {
        Action? announce = null;
        for (var each = from; each is not null; each = each.Parent())
        {
            if (each.State.IsObserved)
            {
                announce += new ObjectUpdate(each).Announce;
            }
        }

        return announce;
    }
}
