using Microsoft.Extensions.Logging;

namespace BusinessDb.Connections;

/// <summary>The changes in memory that wait to learn how their transaction ends.</summary>
internal sealed class PendingChanges
{
    private readonly List<IUndoable> _changes = [];

    // Null while the transaction lasts.
    private bool? _isCommitted;

    public IUndoable[] ToArray() => [.. _changes];

    /// <summary>Applies changes made in the transaction, which may have ended if nobody awaited them.</summary>
    /// <returns>Whether they are committed already.</returns>
    public bool Keep(IReadOnlyList<IUndoable> changes)
    {
        lock (_changes)
        {
            if (_isCommitted is false)
            {
                throw new InvalidOperationException(
                    $"The transaction was rolled back while {changes[0].Subject} was being saved in it. The " +
                    "edits are kept. Await each save before you end its transaction.");
            }

            foreach (var change in changes)
            {
                change.Apply();
            }

            _changes.AddRange(_isCommitted is null ? changes : []);
            return _isCommitted is true;
        }
    }

    /// <summary>Takes no more changes, and undoes these unless they were committed.</summary>
    /// <param name="isCommitted">Whether the commit is known to have happened.</param>
    /// <param name="doubt">Why it may have happened all the same.</param>
    /// <param name="logger">Hears of an observer that throws.</param>
    public void End(bool isCommitted, Exception? doubt, ILogger logger)
    {
        lock (_changes)
        {
            _isCommitted = isCommitted;
        }

        if (isCommitted)
        {
            return;
        }

        foreach (var change in Enumerable.Reverse(_changes))
        {
            change.Undo();
        }

        if (doubt is not null)
        {
            _changes.ForEach(change => change.Suspect(doubt));
        }

        _changes.ForEach(change => change.Announce(logger));
        _changes.Clear();
    }

    public async ValueTask AfterCommitAsync(BusinessDatabase db)
    {
        foreach (var change in _changes)
        {
            await change.AfterCommitAsync(db).ConfigureAwait(true);
        }

        _changes.Clear();
    }
}
