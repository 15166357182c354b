using BusinessDb.Connections;
using BusinessDb.Objects;
using Microsoft.Extensions.Logging;

namespace BusinessDb.Saving.Effects;

/// <summary>
/// What a write does to its object. Where we may not see what becomes of the write, the object keeps the effect with a
/// receipt, and <see cref="Settlement"/> asks the server later.
/// </summary>
internal abstract class Effect(BusinessObject target) : IUndoable
{
    private readonly Announcements _announcements = new();
    private bool _isCounted;

    public BusinessObject Target => target;

    public string Subject => target.Identity;

    /// <summary>Null unless the write inserts, or is exposed.</summary>
    public Receipt? Receipt { get; init; }

    /// <summary>The write stands in a transaction that can roll back, wholly or to a savepoint, without our knowing.</summary>
    public bool IsExposed { get; init; }

    /// <summary>The write stands in a transaction of ours, which will say how it ends.</summary>
    public bool IsInOwnTransaction { get; init; }

    public bool IsApplied { get; private set; }

    /// <summary>Why it is not known whether the write was committed, while that is so.</summary>
    public Exception? Doubt { get; private set; }

    /// <summary>The object's unsettled effect before this one.</summary>
    public Effect? Earlier { get; private set; }

    public static Effect? LatestOf(BusinessObject target) => (Effect?)target.State.Unsettled;

    public void Apply()
    {
        lock (target.State)
        {
            Do(_announcements);
            IsApplied = true;
            if (Doubt is not null)
            {
                return;
            }

            _isCounted = IsInOwnTransaction;
            target.State.Uncommitted += _isCounted ? 1 : 0;
            if (IsExposed)
            {
                Push();
            }
        }
    }

    public void Undo()
    {
        lock (target.State)
        {
            if (IsApplied)
            {
                TakeBack(_announcements);
            }

            Forget();
        }
    }

    /// <summary>Has the object remember a write that is not applied, but may have been committed.</summary>
    public virtual void Suspect(Exception cause)
    {
        // Only an insert could happen twice. Any other write meets its own version check.
        if (target.Class.CanInsert || target.Class.Lists.Length > 0)
        {
            lock (target.State)
            {
                Doubt = cause;
                Push();
            }
        }
    }

    /// <summary>Leaves the object as it is, and sees to it that no rollback will change it on account of this write.</summary>
    public void Forget()
    {
        lock (target.State)
        {
            IsApplied = false;
            Uncount();
            if (target.State.Unsettled == this)
            {
                (target.State.Unsettled, Earlier) = (Earlier, null);
            }
        }
    }

    public void Announce(ILogger logger)
    {
        try
        {
            _announcements.Raise();
        }
        catch (Exception error)
        {
            SaveLog.HookFailed(logger, error, nameof(BusinessObject.PropertyChanged), Subject);
        }
    }

    public virtual ValueTask AfterCommitAsync(BusinessDatabase db)
    {
        lock (target.State)
        {
            Uncount();
        }

        return default;
    }

    /// <summary>The caller holds the object's lock.</summary>
    protected abstract void Do(Announcements announcements);

    /// <inheritdoc cref="Do"/>
    protected abstract void TakeBack(Announcements announcements);

    private void Push() => (Earlier, target.State.Unsettled) = (LatestOf(target), this);

    private void Uncount()
    {
        target.State.Uncommitted -= _isCounted ? 1 : 0;
        _isCounted = false;
    }
}

/// <summary>A <c>[CreateSql]</c> made the object's row, so after a rollback it has none.</summary>
internal sealed class CreateEffect(BusinessObject created) : Effect(created)
{
    /// <summary>Called inside the savepoint in which the row was made.</summary>
    public static async Task<CreateEffect> OfAsync(Lease lease, BusinessObject created, CancellationToken cancellation) =>
        new(created)
        {
            Receipt = lease.Database.IsExposed ? await Receipt.OfSavepointAsync(lease, cancellation).ConfigureAwait(false) : null,
            IsExposed = lease.Database.IsExposed,
            IsInOwnTransaction = lease.Transaction is not null,
        };

    /// <summary>Whether it has one, the checks of its next save will show.</summary>
    public override void Suspect(Exception cause) =>
        (Target.State.Setback, Target.State.IsRequired) = (null, Target.Class.CanStore);

    protected override void Do(Announcements announcements) => Target.State.Setback = null;

    protected override void TakeBack(Announcements announcements) =>
        Target.State.Setback = new(HasNoRow: true, new HashSet<(ObjectState, BusinessField)>());
}
