using BusinessDb.Connections;
using BusinessDb.Objects;
using BusinessDb.Saving.Hooks;
using Microsoft.Extensions.Logging;

namespace BusinessDb.Saving;

/// <summary>What a write that succeeded does to its object (rule 6), and how a rollback changes that back (rule 7).</summary>
internal sealed class WriteEffect(ObjectWrite write) : IUndoable
{
    private ObjectUpdate _update;

    public ObjectWrite Write => write;

    public string Subject => write.Target.Identity;

    /// <summary>Gives the object the result of the save. An edit made since it began stays pending.</summary>
    public void Apply()
    {
        var state = write.Target.State;
        lock (state)
        {
            _update = new(write.Target);
            state.Expectation = Expectation.None;
            state.IsDeleted = write.IsDelete;
            if (write.IsDelete)
            {
                return;
            }

            if (write.Target.Class.AnyEdited(write.Sent, write.Target))
            {
                write.WithholdWhatPendingEditsHide();
            }

            foreach (var field in write.Target.Class.Fields)
            {
                if (field.Same(write.Sent, write.Target))
                {
                    _update.Take(field, write.Result.Stored);
                }
            }

            state.Original = write.Result.Stored;
        }
    }

    /// <summary>Takes the save back, and keeps any edit made since. Later saves of the object are undone first.</summary>
    public void Undo()
    {
        var state = write.Target.State;
        lock (state)
        {
            _update = new(write.Target);
            state.Expectation = write.Expectation;
            state.IsDeleted = false;
            var latest = write.Target.KeepOriginal();
            foreach (var field in write.Target.Class.Fields)
            {
                if (field.Same(latest, write.Target))
                {
                    _update.Take(field, write.Sent);
                }
            }

            state.Original = write.Original;
        }
    }

    /// <summary>Raises <c>PropertyChanged</c> for the last <see cref="Apply"/> or <see cref="Undo"/>.</summary>
    public void Announce(ILogger logger)
    {
        try
        {
            _update.Announce();
        }
        catch (Exception error)
        {
            SaveLog.HookFailed(logger, error, nameof(BusinessObject.PropertyChanged), write.Target.Identity);
        }
    }

    public ValueTask AfterCommitAsync(BusinessDatabase db) => SaveHooks.AfterCommitAsync(db, write);
}
