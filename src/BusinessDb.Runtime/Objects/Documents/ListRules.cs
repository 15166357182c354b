namespace BusinessDb.Objects.Documents;

/// <summary>Refuses at once a change to a list that no save could store.</summary>
internal static class ListRules
{
    public static void CheckAdding(Children list, BusinessObject item)
    {
        ArgumentNullException.ThrowIfNull(item);
        var (state, name) = (item.State, item.Class.Name);
        var problem = state switch
        {
            { New: null } when state.Parent == list && state.Membership is Membership.Removed => null,
            _ when list.Holds(item) => "it is in this list already",
            _ when !item.Class.CanInsert => $"{name} has no [InsertSql]. Give it one",
            { New: null } => $"it is neither new nor was it removed from this list. Make another with {name}.New",
            { Parent: not null, Membership: Membership.Listed } => "it is in another list. Remove it there first",

            // That save may yet turn out to have inserted it.
            { Parent: { } other } when other != list && other.Owner.Root().State is { IsClaimed: true } or { Unsettled: not null }
                => $"a save of the list that it was in may have stored it. Make another with {name}.New",
            _ => WhyReadOnly(list),
        };
        if (problem is not null)
        {
            throw new InvalidOperationException($"{item.Identity} cannot be added to {NameOf(list)}: {problem}.");
        }
    }

    public static void CheckRemoving(Children list, BusinessObject item)
    {
        var problem = item.State.New is not null ? null
            : !item.Class.CanDelete ? $"{item.Class.Name} has no [DeleteSql]. Give it one"
            : WhyReadOnly(list);
        if (problem is not null)
        {
            throw new InvalidOperationException($"{item.Identity} cannot be removed from {NameOf(list)}: {problem}.");
        }
    }

    private static string? WhyReadOnly(Children list) => list.Owner.Root() switch
    {
        { State.New: not null } => null,
        { State.IsDeleted: true } root => $"{root.Identity} was deleted",
        { Class.IsChild: true } root => $"{root.Identity} was fetched without its root, and cannot be saved. Fetch the root",
        { Class.CanStore: false } root => $"{root.Class.Name} has no [StoreSql], whose check would guard the change. Give it one",
        _ => null,
    };

    private static string NameOf(Children list) => $"{list.Owner.Class.Name}.{list.Relation.Name}";
}
