namespace BusinessDb.Objects.Documents;

/// <summary>
/// Moves an object, with its children, onto rows that were just read. A refetch keeps none of its edits; a merge keeps all
/// that it was not told to give up. Children keep their instances. The caller holds the root's lock.
/// </summary>
internal sealed class Rebase
{
    private readonly Dictionary<BusinessObject, bool> _mineWins = new(ReferenceEqualityComparer.Instance);
    private readonly HashSet<(ObjectState, BusinessField)> _givenUp = [];

    public Announcements Announcements { get; } = new();

    /// <summary>The rows that have become children, which no hook has seen yet.</summary>
    public List<BusinessObject> Arrivals { get; } = [];

    /// <summary>A row of theirs, this or one beneath it, that my addition would have to replace but cannot delete.</summary>
    public static BusinessObject? Irreplaceable(BusinessObject mine, BusinessObject theirs) => FitsAsEdit(mine, theirs)
        ? mine.Lists.SelectMany(list => Pairing.Of(list, theirs))
            .Select(pair => pair is { Mine: { } my, Theirs: { } their } ? Irreplaceable(my, their)
                : pair.Theirs is { Class.CanDelete: false } ? pair.Theirs
                : null)
            .FirstOrDefault(row => row is not null)
        : mine.Class.CanDelete ? null : theirs;

    public void GiveUp(BusinessObject owner, BusinessField field) => _givenUp.Add((owner.State, field));

    /// <summary>Decides a removal against an edit, or two additions of one key.</summary>
    public void Decide(BusinessObject child, bool mineWins) => _mineWins[child] = mineWins;

    public void Onto(BusinessObject mine, BusinessObject theirs, bool keepsEdits)
    {
        var (state, isAdded) = (mine.State, mine.State.New is not null);
        lock (state)
        {
            var update = new ObjectUpdate(mine);
            var original = mine.KeepOriginal();
            foreach (var field in mine.Class.Fields)
            {
                var isEdited = state.New?.Set.Contains(field) ?? !field.Same(original, mine);
                if (!keepsEdits || !isEdited || _givenUp.Contains((state, field)))
                {
                    update.Take(field, theirs);
                }
            }

            (state.Original, state.New, state.Setback, state.SharedVersions) = (theirs, null, null, null);
            (state.IsMadeUp, state.IsDeleted, state.Expectation) = (false, false, Expectation.None);
            Announcements.Add(mine, update);
        }

        foreach (var list in mine.Lists)
        {
            Onto(list, theirs, keepsEdits, isAdded);
        }
    }

    /// <summary>Whether a new child can stand as an edit of another writer's row with its key.</summary>
    private static bool FitsAsEdit(BusinessObject mine, BusinessObject theirs) =>
        Array.TrueForAll(mine.Class.NewParameters, field => field.IsUpdatable || field.SameWhenStored(mine, theirs));

    private void Onto(Children list, BusinessObject theirOwner, bool keepsEdits, bool isAdded)
    {
        List<BusinessObject> stored = [], items = [];
        foreach (var (mine, theirs, _) in Pairing.Of(list, theirOwner))
        {
            bool? mineWins = keepsEdits && mine is not null && _mineWins.TryGetValue(mine, out var wins) ? wins : null;
            var isNew = mine?.State.New is not null;

            // Beneath two additions of one key nobody is asked again: the choice for the whole decides.
            mineWins ??= isAdded && keepsEdits && theirs is not null ? true : null;
            if (theirs is null)
            {
                if (mineWins is true)
                {
                    NewRow.Renew(mine!, Announcements);
                }

                items.AddRange(mineWins is true || (keepsEdits && isNew) ? [mine!] : []);
            }
            else if (mine is null || (isNew && mineWins is true && !FitsAsEdit(mine, theirs)))
            {
                // Where my new child won, or the one above it, their row is thereby removed.
                theirs.WithDescendants(Arrivals);
                stored.Add(theirs);
                items.AddRange(mine is not null ? [mine] : mineWins is true ? [] : [theirs]);
            }
            else
            {
                var staysRemoved = keepsEdits && !list.Holds(mine) && mineWins is not false;
                Onto(mine, theirs, keepsEdits && (isNew ? mineWins is true : mineWins is null));
                stored.Add(mine);
                items.AddRange(staysRemoved ? [] : [mine]);
            }
        }

        list.Reset(stored, items, Announcements);
    }
}
