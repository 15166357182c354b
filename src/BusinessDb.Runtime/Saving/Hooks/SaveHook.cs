namespace BusinessDb;

/// <summary>Sees every save and delete of a database. Add one to <see cref="BusinessDatabaseOptions.Hooks"/>.</summary>
public abstract class SaveHook
{
    /// <summary>Runs before an object is written. It may set fields, or throw to stop the whole save.</summary>
    /// <param name="save">The object and its changes.</param>
    /// <param name="cancellationToken">The save's token.</param>
    public virtual ValueTask BeforeSaveAsync(SaveEvent save, CancellationToken cancellationToken) => default;

    /// <summary>
    /// Runs once a write is known to be committed, and so never for a borrowed transaction. An exception is logged, and
    /// the save still succeeds.
    /// </summary>
    /// <param name="save">The object and the changes that were stored.</param>
    public virtual ValueTask AfterCommitAsync(SaveEvent save) => default;
}

/// <summary>One object's part in a save or delete.</summary>
public sealed class SaveEvent
{
    internal SaveEvent(BusinessDatabase database, BusinessObject target, bool isDelete, IReadOnlyList<FieldChange> changes)
    {
        Database = database;
        Target = target;
        IsDelete = isDelete;
        Changes = changes;
    }

    /// <summary>Where the object is saved. After a transaction's commit, the database on which it was begun.</summary>
    public BusinessDatabase Database { get; }

    /// <summary>The object.</summary>
    public BusinessObject Target { get; }

    /// <summary>Whether it is deleted rather than saved.</summary>
    public bool IsDelete { get; }

    /// <summary>The edits that the save stores. Empty for a delete.</summary>
    public IReadOnlyList<FieldChange> Changes { get; }
}
