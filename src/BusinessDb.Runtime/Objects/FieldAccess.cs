using System.ComponentModel;
using BusinessDb.Objects;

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
        lock (state)
        {
            update = new(owner);
            owner.KeepOriginal();
            ref var stored = ref field.In(owner);
            changed = !field.Same(stored, value);
            stored = value;
        }

        if (changed)
        {
            state.Raise(owner, field.Name);
            update.Announce();
        }

        return changed;
    }
}
