using BusinessDb.Objects;
using BusinessDb.Objects.Documents;
using BusinessDb.Saving.Hooks;

namespace BusinessDb.Saving.Effects;

/// <summary>
/// What a write that succeeded does to its object and the children (rule 6), and how a rollback takes that back.
/// </summary>
internal sealed class WriteEffect(ObjectWrite root) : Effect(root.Target)
{
    public ObjectWrite Write => root;

    /// <summary>The rows that the read-back found, and that no hook has seen yet.</summary>
    public IEnumerable<BusinessObject> Arrivals => ArrivalsOf(root);

    public override async ValueTask AfterCommitAsync(BusinessDatabase db)
    {
        await base.AfterCommitAsync(db).ConfigureAwait(true);

        // The user may have rolled back to a savepoint before it.
        if (db.Settings.Hooks.Length > 0 && (!IsExposed || await Settlement.MayStandAsync(db, Receipt!).ConfigureAwait(true)))
        {
            await SaveHooks.AfterCommitAsync(db, [this]).ConfigureAwait(true);
        }
    }

    protected override void Do(Announcements announcements) => Apply(root, announcements);

    protected override void TakeBack(Announcements announcements) => Undo(root, announcements);

    private static IEnumerable<BusinessObject> ArrivalsOf(ObjectWrite write) => write.Lists.SelectMany(list =>
        (list.ReadBack ?? []).Except(Targets(list.Kept), ReferenceEqualityComparer.Instance).Cast<BusinessObject>()
            .SelectMany(child => child.WithDescendants())
            .Concat(list.Kept.SelectMany(ArrivalsOf)));

    private static HashSet<BusinessObject> Targets(IEnumerable<ObjectWrite> writes) =>
        new(writes.Select(write => write.Target), ReferenceEqualityComparer.Instance);

    /// <summary>Gives an object the result of the save. An edit made since that began stays pending.</summary>
    private void Apply(ObjectWrite write, Announcements announcements)
    {
        var (target, state) = (write.Target, write.Target.State);
        lock (state)
        {
            var update = new ObjectUpdate(target);
            (state.Expectation, state.IsRequired, state.IsDeleted) = (Expectation.None, false, write.IsDelete);
            if (!write.IsDelete)
            {
                // A field of a new object that was set meanwhile is an edit even if it was set to its default.
                var lateSet = state.New == write.New ? [] : state.New?.Set.RemoveRange(write.New?.Set ?? []) ?? [];
                if (!lateSet.IsEmpty || target.Class.AnyEdited(write.Sent, target))
                {
                    write.WithholdWhatPendingEditsHide(field => lateSet.Contains(field) || !field.Same(write.Sent, target));
                }

                foreach (var field in write.Kind is WriteKind.Update ? target.Class.ForgetfulFields : [])
                {
                    field.RecallAsSent(write.Original, write.Sent, write.Result.Stored);
                }

                foreach (var field in target.Class.Fields)
                {
                    if (field.Same(write.Sent, target) && !lateSet.Contains(field))
                    {
                        update.Take(field, write.Result.Stored);
                    }
                }

                (state.Original, state.New) = (write.Result.Stored, null);
                state.SharedVersions = IsExposed || write.SharedVersions is not null ? SharedAfter(write) : null;
            }

            announcements.Add(target, update);
        }

        foreach (var list in write.IsDelete ? [] : write.Lists)
        {
            Apply(list, announcements);
        }
    }

    /// <summary>An xmin that the save has read, and not written, may be that of the user's own writes.</summary>
    private BusinessField[]? SharedAfter(ObjectWrite write) => write.Target.Class.Xmins?
        .Where(xmin => !write.Checks(xmin)
            && (write.SharedVersions?.Contains(xmin) is true || (IsExposed && !xmin.Same(write.Original, write.Result.Stored))))
        .ToArray() is [_, ..] shared ? shared : null;

    private void Apply(ListWrite written, Announcements announcements)
    {
        var (list, kept) = (written.List, Targets(written.Kept));
        foreach (var child in written.Kept)
        {
            Apply(child, announcements);
        }

        // One that was put back while its delete was under way has to be inserted again.
        foreach (var child in written.Removed.Where(child => list.Holds(child.Target) && child.Target.Class.CanInsert))
        {
            NewRow.Renew(child.Target, announcements);
        }

        // A child that has left the list's query stays only for an edit or a removal that is still to be saved.
        List<BusinessObject> stored = [.. written.ReadBack ?? written.Kept.Select(child => child.Target)];
        var found = new HashSet<BusinessObject>(stored, ReferenceEqualityComparer.Instance);
        stored.AddRange(kept.Where(child => !found.Contains(child) && (child.IsModified || !list.Holds(child))));
        var items = stored.Where(child => list.Holds(child) || !kept.Contains(child));
        list.Reset(stored, [.. items, .. list.Items.Where(child => child.State.New is not null)], announcements);
    }

    /// <summary>Takes the save back, and keeps any edit made since. Later saves of the object are undone first.</summary>
    private static void Undo(ObjectWrite write, Announcements announcements)
    {
        var (target, state) = (write.Target, write.Target.State);
        lock (state)
        {
            var update = new ObjectUpdate(target);
            var (latest, original, made) = (target.KeepOriginal(), write.Original, write.New);
            foreach (var field in target.Class.Fields)
            {
                if (field.Same(latest, target))
                {
                    update.Take(field, write.Sent);
                }
                else if (made is not null)
                {
                    made = field.IsUpdatable ? made.With(field) : made;
                }
                else if (field.Same(original, target) && !write.Vouches(field))
                {
                    // The edit undoes another writer's change, which outlives the rollback. It must stay an edit.
                    original = original == write.Original ? original.CopyValues() : original;
                    field.Copy(latest, original);
                }
            }

            (state.Original, state.New, state.IsDeleted) = (original, made, false);
            (state.Expectation, state.SharedVersions, state.IsMadeUp) = (write.Expectation, write.SharedVersions, write.IsMadeUp);
            state.IsRequired |= write.IsRequired;
            announcements.Add(target, update);
        }

        foreach (var list in write.IsDelete ? [] : write.Lists)
        {
            Undo(list, announcements);
        }
    }

    private static void Undo(ListWrite written, Announcements announcements)
    {
        var (list, known) = (written.List, Targets(written.Kept.Concat(written.Removed)));
        foreach (var child in written.Kept.Concat(written.Removed.Where(child => child.Target.State.New is not null)))
        {
            Undo(child, announcements);
        }

        // A row that came with the read-back may never have existed. It stays only for an edit or a removal.
        var arrivals = list.Stored.Where(child => !known.Contains(child) && (child.IsModified || !list.Holds(child))).ToList();
        var listed = written.Kept.Select(child => child.Target)
            .Where(child => child.State.Parent == list && child.State.Membership is not Membership.Removed)
            .Concat(list.Items.Where(child => known.Contains(child) || child.IsModified))
            .Distinct<BusinessObject>(ReferenceEqualityComparer.Instance);
        list.Reset([.. written.Stored, .. arrivals], [.. listed], announcements);
    }
}
