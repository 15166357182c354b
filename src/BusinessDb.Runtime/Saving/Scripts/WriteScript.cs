using BusinessDb.CompilerServices;
using BusinessDb.Reading;
using BusinessDb.Saving.Conflicts;
using BusinessDb.Saving.Statements;

namespace BusinessDb.Saving.Scripts;

/// <summary>
/// The statements of one object and its children, in their order, and where one must wait for another's result.
/// </summary>
internal sealed class WriteScript(SaveRun run)
{
    public IEnumerable<Step> Of(ObjectWrite write, ObjectWrite? parent) => write.Kind switch
    {
        _ when run.Only?.Contains(write) is false => [],
        WriteKind.Update => Update(write, isRoot: parent is null),
        WriteKind.Insert => Insert(write, parent),
        _ => Delete(write, isSeen: parent is { IsDelete: true }),
    };

    /// <summary>How many statements come before the children's: all up to the last checked one.</summary>
    private static int LeadOf(SaveStatement[] statements) =>
        Array.FindLastIndex(statements, statement => statement.Kind is StatementKind.Checked) + 1;

    private IEnumerable<Step> Update(ObjectWrite write, bool isRoot)
    {
        if (write.Witnessed().Length > 0)
        {
            yield return new WitnessStep(run, write);
        }

        // A stale writer must not go on to lock children, or it would deadlock with the one that holds the root.
        var lead = write.Lists.Length == 0 ? write.Statements.Length : LeadOf(write.Statements);
        var mustHold = isRoot && write.Lists.Length > 0 && write.Written.Skip(1).Any();
        var guards =
            mustHold && run.Lease.Database.Settings.OneTripSaves && Guard.Covers(write, write.Statements.AsSpan(0, lead));
        for (var i = 0; i <= write.Statements.Length; i++)
        {
            if (i == lead && write.Lists.Length > 0)
            {
                foreach (var step in mustHold && !guards ? Beneath(write).Prepend(Step.Wait) : Beneath(write))
                {
                    yield return step;
                }
            }

            if (i < write.Statements.Length)
            {
                var step = StatementStep.Of(run, write, write.Statements[i], write.Sent, guards && i < lead);
                yield return step;
                if (step.UpsertCheck() is { } check)
                {
                    yield return check;
                }
            }
        }
    }

    private IEnumerable<Step> Insert(ObjectWrite write, ObjectWrite? parent)
    {
        var (owner, row) = (write.Target.Class, write.Sent.CopyValues());
        for (var i = 0; i < owner.ParentKey.Length; i++)
        {
            owner.ParentKey[i].Put(row, parent!.Target.Class.Key[i].ValueIn(parent.Result.Stored));
        }

        write.Result.Accept(row);
        for (var i = 0; i < owner.Inserts.Length; i++)
        {
            if (i > 0 && owner.Inserts[i - 1].Output is not StatementOutput.None)
            {
                yield return Step.Wait;
            }

            yield return new InsertStep(run, write, owner.Inserts[i]);
        }

        var late = LateStore.FieldsOf(write);
        var hasRest = write.Lists.Length > 0 && LeadOf(owner.Store) < owner.Store.Length;
        if (late.Length == 0 && !hasRest && Array.TrueForAll(write.Lists, list => list.Kept.Length == 0))
        {
            yield break;
        }

        yield return Step.Wait;
        foreach (var step in late.Length == 0 && !hasRest ? Beneath(write) : Beneath(write).Concat(AfterInsert(write, late)))
        {
            yield return step;
        }
    }

    /// <summary>Stores what was set but no insert names, and runs the statements that follow a document's children.</summary>
    private IEnumerable<Step> AfterInsert(ObjectWrite write, BusinessField[] late)
    {
        var load = new Load(write.Result.Stored);
        yield return load;
        yield return Step.Wait;
        var inserted = load.Row ?? throw Refusals.NotReadBack(write);
        var store = LateStore.Plan(write, late, inserted, run.Receipt!);
        var skipped = write.Target.Class.AnyEdited(inserted, store.Sent) ? 0
            : write.Lists.Length > 0 ? LeadOf(store.Statements)
            : store.Statements.Length;
        foreach (var step in Statements(store, store.Statements[skipped..], store.Sent))
        {
            yield return step;
        }
    }

    /// <param name="write">The delete.</param>
    /// <param name="isSeen">Its parent is deleted too, and has looked at all that is beneath it.</param>
    private IEnumerable<Step> Delete(ObjectWrite write, bool isSeen)
    {
        var row = write.Original;
        var children = Beneath(write);
        var deletesChildren = write.Written.Skip(1).Any(child => child.Statements.Length > 0);
        var looksFirst = !isSeen && (write.Lists.Length > 0 || write.Witnessed().Length > 0);
        List<LockStep> locks = run.MayLock && (looksFirst || deletesChildren)
            ? [.. write.Statements.Where(each => each.LockText is not null).Select(
                each => new LockStep(write, each, each.LockText!))]
            : [];
        foreach (var step in locks)
        {
            yield return step;
        }

        if (looksFirst)
        {
            var load = new Load(row);
            foreach (var step in load.Whole().Append(Step.Wait))
            {
                yield return step;
            }

            // The fetch may not show a row that another query did. With no children at stake, the delete's own check decides.
            if (load.Row is { } theirs ? write.IsStaleAgainst(theirs) : write.Lists.Length > 0)
            {
                run.Refuse(Refusals.Changed(write), isCertain: false);
                yield return Step.Wait;
            }
        }

        if (deletesChildren)
        {
            // A trigger on the children may have written the row. Under our lock, that is all that can have.
            var load = new Load(row);
            foreach (var step in children.Append(load).Append(Step.Wait))
            {
                yield return step;
            }

            row = row.CopyValues();
            foreach (var version in locks.Where(each => each.IsHeld).SelectMany(each => each.Delete.Versions))
            {
                version.Copy(load.Row ?? write.Original, row);
            }
        }

        foreach (var step in Statements(write, write.Statements, row))
        {
            yield return step;
        }
    }

    /// <summary>
    /// The children's deletes, updates and inserts. A later list may refer to an earlier one, so its rows go first.
    /// </summary>
    private IEnumerable<Step> Beneath(ObjectWrite write)
    {
        var kept = write.Lists.SelectMany(list => list.Kept);
        return write.Lists.Reverse().SelectMany(list => Together(list.Removed))
            .Concat(Together(kept.Where(child => child.Kind is WriteKind.Update)))
            .Concat(write.Lists.SelectMany(list => Together(list.Kept.Where(child => child.Kind is WriteKind.Insert))));

        IEnumerable<Step> Together(IEnumerable<ObjectWrite> children) => children.All(Interleaving.IsSafeFor)
            ? Step.Together(children.Select(child => Of(child, write)))
            : children.SelectMany(child => Of(child, write));
    }

    private IEnumerable<Step> Statements(ObjectWrite write, SaveStatement[] statements, BusinessObject row)
    {
        foreach (var statement in statements)
        {
            var step = StatementStep.Of(run, write, statement, row, guards: false);
            yield return step;
            if (step.UpsertCheck() is { } check)
            {
                yield return check;
            }
        }
    }

    /// <summary>Reads an object's row before it is written, for a change that no version would show.</summary>
    private sealed class WitnessStep : RowsStep
    {
        private readonly SaveRun _run;
        private readonly ObjectWrite _write;

        public WitnessStep(SaveRun run, ObjectWrite write)
            : base(write.Target.Class.FetchSql, write.Target.Class, write.Target.Class.BareRows)
        {
            (_run, _write) = (run, write);
            Send(write.Target.Class.Key, write.Original);
        }

        public override void End(long rows)
        {
            if (Rows is [var theirs] && _write.Witnesses(theirs))
            {
                _run.Refuse(Refusals.Changed(_write), isCertain: false);
            }
        }
    }
}
