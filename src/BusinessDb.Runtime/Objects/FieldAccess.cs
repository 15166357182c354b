using System.ComponentModel;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;

namespace BusinessDb.CompilerServices;

/// <summary>The logic of the generated accessors and indexers. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class FieldAccess
{
    /// <summary>Gets any field.</summary>
    public static T Get<T>(BusinessObject owner, BusinessField<T> field) =>
        field.IsMutable ? GetMutable(owner, field) : field.In(owner);

    /// <summary>Gets a value that the caller could change in place, and so first sets the original aside.</summary>
    public static T GetMutable<T>(BusinessObject owner, BusinessField<T> field)
    {
        lock (owner.State)
        {
            owner.KeepOriginal();
            return field.In(owner);
        }
    }

    /// <summary>Calls a field's setter.</summary>
    public static void Assign<T>(BusinessObject owner, BusinessField<T> field, T value) => field.Assign(owner, value);

    /// <summary>Stores a value.</summary>
    /// <returns>Whether it differs from the one before.</returns>
    public static bool Set<T>(BusinessObject owner, BusinessField<T> field, T value)
    {
        var state = owner.State;
        ObjectUpdate update;
        bool changed;
        Action? above;
        lock (owner.Root().State)
        {
            owner.ThrowIfDropped();
            above = Lineage.Watch(owner.Parent());
            lock (state)
            {
                update = new(owner);
                owner.KeepOriginal();
                ref var stored = ref field.In(owner);
                changed = !field.Same(stored, value);
                stored = value;
                state.New = state.New?.With(field);
            }
        }

        if (changed)
        {
            state.Raise(owner, field.Name);
            update.Announce();
            above?.Invoke();
        }

        return changed;
    }

    /// <summary>Implements <c>IsNew</c>.</summary>
    public static bool IsNew(BusinessObject owner) => owner.State.New is not null;

    /// <summary>Gets a list of children.</summary>
    public static ChildList<T> Children<T>(BusinessObject owner, ChildRelation<T> relation)
        where T : BusinessObject, IBusinessObject<T> => (ChildList<T>)owner.Lists[relation.Index].Typed;

    /// <summary>Gives an object from <c>FromValues</c> its children. Any that is new counts as added.</summary>
    /// <exception cref="ArgumentException">One is null, is given twice, or has a parent already.</exception>
    public static void Fill<T>(BusinessObject owner, ChildRelation<T> relation, IEnumerable<T>? children)
        where T : BusinessObject, IBusinessObject<T>
    {
        List<BusinessObject> items = [.. children ?? []];
        if (items.Exists(child => child is not { State.Parent: null })
            || items.Distinct(ReferenceEqualityComparer.Instance).Count() < items.Count)
        {
            throw new ArgumentException(
                $"Each of {relation.Name} must be a {T.Class.Name} that is in no list yet, and be given once.", nameof(children));
        }

        owner.Lists[relation.Index].Reset(items.FindAll(child => child.State.New is null), items, new());
    }
}
