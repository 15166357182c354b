using BusinessDb.CompilerServices;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;

namespace BusinessDb.Extensions.Web;

/// <summary>
/// What a JSON object asks of one object and its children. It has been read and checked, and is applied whole or not at all.
/// </summary>
/// <param name="owner">The object's class.</param>
/// <param name="target">The object, or null to make a new one.</param>
internal sealed class JsonEdit(BusinessClass owner, BusinessObject? target)
{
    public BusinessClass Class => owner;

    public BusinessObject? Target => target;

    public OrderedDictionary<BusinessField, object?> Values { get; } = [];

    /// <summary>For each list that is named, all that it is to hold.</summary>
    public Dictionary<ChildRelation, List<JsonEdit>> Lists { get; } = [];

    /// <returns>The object.</returns>
    public BusinessObject Apply()
    {
        var (undoing, lists) = (new Stack<Action>(), new List<(Children List, List<BusinessObject> Items)>());
        var announcements = new Announcements();
        BusinessObject edited;
        try
        {
            // The lists change last, when no code of the user's is left to run.
            edited = SetFields(undoing, lists);
            lock (edited.Root().State)
            {
                lists.ForEach(each => Check(each.List, each.Items));
                announcements.Add(lists.Count == 0 ? null : Watch(lists));
                lists.ForEach(each => each.List.Reset(each.List.Stored, each.Items, announcements));
            }
        }
        catch
        {
            // An OnXChanging refused a value, or a list cannot change.
            while (undoing.TryPop(out var undo))
            {
                undo();
            }

            throw;
        }

        announcements.Raise();
        return edited;
    }

    private static void Check(Children list, List<BusinessObject> items)
    {
        list.Owner.ThrowIfDropped();
        items.FindAll(item => !list.Holds(item)).ForEach(item => ListRules.CheckAdding(list, item));
        foreach (var gone in list.Items.Except<BusinessObject>(items, ReferenceEqualityComparer.Instance))
        {
            ListRules.CheckRemoving(list, gone);
        }
    }

    /// <summary>
    /// What raises <c>IsModified</c> once on each object whose lists are about to change, and on those above it.
    /// </summary>
    private static Action Watch(List<(Children List, List<BusinessObject> Items)> lists)
    {
        var updates = new Dictionary<BusinessObject, ObjectUpdate>(ReferenceEqualityComparer.Instance);
        foreach (var (list, _) in lists)
        {
            for (var each = list.Owner; each is not null && !updates.ContainsKey(each); each = each.Parent())
            {
                updates[each] = new(each);
            }
        }

        return () => updates.Values.ToList().ForEach(update => update.Announce());
    }

    private BusinessObject SetFields(Stack<Action> undoing, List<(Children, List<BusinessObject>)> lists)
    {
        var edited = target ?? owner.New(Values);
        if (target is not null && Values.Count > 0)
        {
            var (values, wasNew) = (target.CopyValues(), target.State.New);
            undoing.Push(() =>
            {
                target.State.New = wasNew;
                target.TakeValues(values);
            });
        }

        foreach (var (field, value) in Values.Where(each => target is not null || !owner.NewParameters.Contains(each.Key)))
        {
            field.AssignBoxed(edited, value);
        }

        foreach (var (relation, children) in Lists)
        {
            var items = children.ConvertAll(child => child.SetFields(undoing, lists));
            lists.Add((edited.Lists[relation.Index], items));
        }

        return edited;
    }
}
