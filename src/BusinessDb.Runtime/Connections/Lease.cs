using System.Data;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>A connection, held for one operation.</summary>
internal readonly record struct Lease(BusinessDatabase Database, NpgsqlConnection Connection) : IAsyncDisposable
{
    /// <summary>A <see cref="WriteScope"/> is open on the connection.</summary>
    public bool HasWriteScope { get; init; }

    /// <summary>Our own transaction, if the connection is in one.</summary>
    public OwnTransaction? Transaction => Database.Shared?.Transaction;

    /// <summary>Whether the connection is in a transaction. Null where only the connection can tell.</summary>
    public bool? IsInTransaction =>
        HasWriteScope || Database.IsTransaction || Transaction is not null ? true
        : Database.Pool is not null && System.Transactions.Transaction.Current is null ? false
        : null;

    /// <summary>Like <see cref="IsInTransaction"/>, at the cost of a round trip on a borrowed connection.</summary>
    public async ValueTask<bool> FindIfInTransactionAsync()
    {
        if (IsInTransaction is { } known)
        {
            return known;
        }

        if (Connection.TryBegin(IsolationLevel.ReadCommitted) is not { } probe)
        {
            return true;
        }

        await probe.DisposeAsync().ConfigureAwait(false);
        return false;
    }

    public ValueTask DisposeAsync()
    {
        if (Database.Shared is not { } shared)
        {
            return Connection.DisposeAsync();
        }

        shared.Exit();
        return default;
    }
}
