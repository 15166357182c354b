using System.Collections.Immutable;

namespace BusinessDb.Objects;

/// <summary>What an object knows while it has no row. It is replaced, never changed, so a save can keep it.</summary>
/// <param name="Set">The fields that were set, even to their default. The others await the server's value.</param>
/// <param name="Given">Those that were set when the object was made, to which <c>RejectChanges</c> goes back.</param>
internal sealed record NewRow(ImmutableArray<BusinessField> Set, ImmutableArray<BusinessField> Given)
{
    public static NewRow Empty { get; } = new([], []);

    /// <summary>Makes an instance new before the setters that <c>New</c> calls run on it.</summary>
    public static void Begin(BusinessObject made) => made.State.New = Empty;

    /// <param name="made">The instance, with what <c>New</c> was given.</param>
    /// <param name="attempt">The attempt of <c>TransactAsync</c> in which it is made, if any.</param>
    public static void End(BusinessObject made, object? attempt)
    {
        var state = made.State;
        (state.New, state.Original, state.FetchedIn) = (new(state.New!.Set, state.New.Set), made.CopyValues(), attempt);
    }

    public NewRow With(BusinessField field) => Set.Contains(field) ? this : this with { Set = Set.Add(field) };

    /// <summary>Makes an object whose row is gone new, with its children, so that the next save inserts what it shows.</summary>
    public static void Renew(BusinessObject target, Announcements announcements)
    {
        var (state, owner) = (target.State, target.Class);
        lock (state)
        {
            var update = new ObjectUpdate(target);
            foreach (var field in owner.Fields.Where(field => !field.IsUpdatable && !owner.NewParameters.Contains(field)))
            {
                update.Take(field, owner.Blank);
            }

            ImmutableArray<BusinessField> all = [.. owner.UpdatableFieldList];
            (state.New, state.Original, state.SharedVersions) = (new(all, all), target.CopyValues(), null);
            announcements.Add(target, update);
        }

        foreach (var list in target.Lists)
        {
            var items = list.Items.FindAll(child => child.Class.CanInsert);
            items.FindAll(child => child.State.New is null).ForEach(child => Renew(child, announcements));
            list.Reset([], items, announcements);
        }
    }
}
