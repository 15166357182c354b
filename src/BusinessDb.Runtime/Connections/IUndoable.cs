using Microsoft.Extensions.Logging;

namespace BusinessDb.Connections;

/// <summary>A change in memory that stands or falls with a transaction.</summary>
internal interface IUndoable
{
    /// <summary>What it changes, for a message.</summary>
    string Subject { get; }

    void Apply();

    /// <summary>Takes it back. Later changes are undone first.</summary>
    void Undo();

    /// <summary>
    /// Called after <see cref="Undo"/> if the commit may have happened all the same. Earlier changes come first.
    /// </summary>
    void Suspect(Exception cause);

    /// <summary>Tells observers of the last <see cref="Apply"/> or <see cref="Undo"/>. It does not throw.</summary>
    void Announce(ILogger logger);

    /// <summary>Runs once the change is committed. It does not throw.</summary>
    ValueTask AfterCommitAsync(BusinessDatabase db);
}
