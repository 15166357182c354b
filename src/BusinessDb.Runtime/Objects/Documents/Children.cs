using System.Collections.Specialized;
using BusinessDb.CompilerServices;

namespace BusinessDb.Objects.Documents;

/// <summary>Where a child stands with the list that it belongs to.</summary>
internal enum Membership : byte
{
    Listed,

    /// <summary>The user took it out. If it has a row, the next save deletes that.</summary>
    Removed,

    /// <summary>It is no part of the document any more, so an edit would go nowhere.</summary>
    Dropped,
}

/// <summary>
/// One list of one object: the children that have a row, and those that the user sees. It changes under the lock of the
/// document's root. <see cref="IsModified"/> is asked without that, so a change also takes the list's own.
/// </summary>
internal sealed class Children(BusinessObject owner, ChildRelation relation)
{
    private readonly Lock _gate = new();
    private int _removals;

    // Where the last edit was found. Without it, editing every child of an observed document would take quadratic time.
    private int _lastEdited;

    public event NotifyCollectionChangedEventHandler? CollectionChanged;

    public BusinessObject Owner => owner;

    public ChildRelation Relation => relation;

    /// <summary>The <see cref="ChildList{T}"/> around it.</summary>
    public object Typed => field ?? Interlocked.CompareExchange(ref field, relation.Wrap(this), null) ?? field;

    public List<BusinessObject> Items { get; private set; } = [];

    /// <summary>The children as last fetched or saved. It is replaced, never changed.</summary>
    public IReadOnlyList<BusinessObject> Stored { get; private set; } = [];

    /// <summary>In a list that was read for a conflict, the object's children whose rows have left it but still exist.</summary>
    public HashSet<BusinessObject>? Moved { get; set; }

    public IEnumerable<BusinessObject> Removed => _removals == 0 ? [] : Stored.Where(child => !Holds(child));

    public bool IsModified
    {
        get
        {
            lock (_gate)
            {
                for (var step = 0; _removals == 0 && step < Items.Count; step++)
                {
                    var index = (_lastEdited + step) % Items.Count;
                    if (Items[index].IsModified)
                    {
                        _lastEdited = index;
                        return true;
                    }
                }

                return _removals > 0;
            }
        }
    }

    public bool Holds(BusinessObject child) => child.State is { Membership: Membership.Listed } state && state.Parent == this;

    public int IndexOf(BusinessObject? child) => Items.FindIndex(item => ReferenceEquals(item, child));

    public void Insert(int? index, BusinessObject child) => Change(() =>
    {
        ListRules.CheckAdding(this, child);
        var at = index ?? Items.Count;
        Items.Insert(at, child);
        Enter(child);
        return new(NotifyCollectionChangedAction.Add, child, at);
    });

    public void Replace(int index, BusinessObject child) => Change(() =>
    {
        var before = Items[index];
        if (ReferenceEquals(before, child))
        {
            return null;
        }

        ListRules.CheckAdding(this, child);
        ListRules.CheckRemoving(this, before);
        Items[index] = child;
        Leave(before);
        Enter(child);
        return new(NotifyCollectionChangedAction.Replace, child, before, index);
    });

    public bool Remove(BusinessObject? child) => Change(() =>
    {
        if (child is null || !Holds(child))
        {
            return null;
        }

        ListRules.CheckRemoving(this, child);
        var at = ReferenceEquals(Items[^1], child) ? Items.Count - 1 : IndexOf(child);
        Items.RemoveAt(at);
        Leave(child);
        return new(NotifyCollectionChangedAction.Remove, child, at);
    });

    public void Clear() => Change(() =>
    {
        Items.ForEach(child => ListRules.CheckRemoving(this, child));
        Items.ForEach(Leave);
        Items.Clear();
        return new(NotifyCollectionChangedAction.Reset);
    });

    /// <summary>Gives a list that nobody has seen yet the children that were read for it.</summary>
    public void Load(List<BusinessObject> rows)
    {
        (Stored, Items) = (rows.ToArray(), rows);
        foreach (var child in rows)
        {
            child.State.Parent = this;
        }
    }

    /// <summary>Starts over. A stored child that is no item counts as removed, and any other that was here is dropped.</summary>
    public void Reset(IReadOnlyList<BusinessObject> stored, List<BusinessObject> items, Announcements announcements)
    {
        if (CollectionChanged is not null && !items.SequenceEqual(Items, ReferenceEqualityComparer.Instance))
        {
            announcements.Add(() => CollectionChanged?.Invoke(Typed, new(NotifyCollectionChangedAction.Reset)));
        }

        lock (_gate)
        {
            Mark(Stored.Concat(Items), Membership.Dropped);
            Mark(stored, Membership.Removed);
            Mark(items, Membership.Listed);
            (Stored, Items) = (stored, items);
            _removals = stored.Count(child => !Holds(child));
        }
    }

    private void Mark(IEnumerable<BusinessObject> children, Membership membership)
    {
        foreach (var child in children)
        {
            (child.State.Parent, child.State.Membership) = (this, membership);
        }
    }

    private void Enter(BusinessObject child)
    {
        _removals -= child.State.New is null ? 1 : 0;
        (child.State.Parent, child.State.Membership) = (this, Membership.Listed);
    }

    private void Leave(BusinessObject child)
    {
        _removals += child.State.New is null ? 1 : 0;
        child.State.Membership = Membership.Removed;
    }

    /// <summary>Makes a change of the user's, and then tells observers what it returns.</summary>
    private bool Change(Func<NotifyCollectionChangedEventArgs?> change)
    {
        NotifyCollectionChangedEventArgs? made;
        Action? announce;
        lock (owner.Root().State)
        {
            owner.ThrowIfDropped();
            announce = Lineage.Watch(owner);
            lock (_gate)
            {
                made = change();
            }
        }

        if (made is not null)
        {
            CollectionChanged?.Invoke(Typed, made);
            announce?.Invoke();
        }

        return made is not null;
    }
}
