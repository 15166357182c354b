using System.Data;
using System.Data.Common;
using System.Diagnostics;
using System.Runtime.ExceptionServices;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>A connection, held for one operation. All that the operation sends goes through <see cref="Sending"/>.</summary>
internal sealed class Lease : IAsyncDisposable
{
    private const int NotParked = 0;
    private const int Parked = 1;
    private const int LeftParked = 2;

    private readonly SharedConnection? _shared;
    private Preamble? _preamble;
    private volatile object? _running;
    private int _isInterrupted;
    private int _parking;

    /// <param name="database">The database through which the operation came.</param>
    /// <param name="connection">An open connection.</param>
    /// <param name="shared">What the operation has entered, unless the connection is from a pool and its alone.</param>
    public Lease(BusinessDatabase database, NpgsqlConnection connection, SharedConnection? shared)
    {
        Database = database;
        Connection = connection;
        Transaction = shared?.Transaction;
        _shared = shared;
        _preamble = Transaction?.Preamble;
        shared?.Holder = this;
        connection.Notice += OnNotice;
    }

    public BusinessDatabase Database { get; }

    public NpgsqlConnection Connection { get; }

    /// <summary>Our own transaction, if the connection is in one.</summary>
    public OwnTransaction? Transaction { get; }

    /// <summary>The pool that the connection came from, if we know it.</summary>
    public NpgsqlDataSource? Pool => Origin.Pool;

    public CallerSettings? CallerSettings => Origin.CallerSettings;

    public Preamble Preamble => _preamble ??= new();

    public bool HasPreamble => _preamble is { IsEmpty: false };

    /// <summary>How many <see cref="WriteScope"/>s are open on the connection.</summary>
    public int Scopes { get; set; }

    /// <summary>Unless 0, a number that no other lease has, so that no statement prepared before it is used.</summary>
    public long FreshStart { get; set; }

    /// <summary>The stale prepared statement over which Npgsql dropped the connection, if it did.</summary>
    public PostgresException? DroppedOver { get; set; }

    /// <summary>That left nothing behind, and the pool has other connections.</summary>
    public bool MayReconnect => DroppedOver is not null && IsAlone && !Pool!.IsMultiplexing();

    /// <summary>See <see cref="KnownTypes"/>.</summary>
    public bool AreTypesBehind { get; set; }

    /// <summary>A commit has succeeded without its <see cref="Standby"/>.</summary>
    public bool IsUnconfirmed { get; set; }

    /// <summary>When the latest command or batch was sent.</summary>
    public long StartedAt { get; private set; }

    /// <summary>Whether the connection is in a transaction. Null where only the connection can tell.</summary>
    public bool? IsInTransaction =>
        Scopes > 0 || Database.IsTransaction || Transaction is not null ? true
        : IsAlone ? false
        : null;

    /// <summary>Nobody else uses the connection, or has a transaction on it.</summary>
    public bool IsAlone => _shared is null && System.Transactions.Transaction.Current is null;

    /// <summary>The transaction is being disposed, and takes this operation down with it.</summary>
    public bool IsInterrupted => Volatile.Read(ref _isInterrupted) != 0;

    /// <summary>It was interrupted while it waited for its consumer, and the transaction did not wait for it.</summary>
    public bool WasLeftParked => Volatile.Read(ref _parking) is LeftParked;

    private BusinessDatabase Origin => Transaction?.Parent ?? Database;

    /// <summary>Like <see cref="IsInTransaction"/>, at the cost of a round trip on a borrowed connection.</summary>
    public async ValueTask<bool> FindIfInTransactionAsync()
    {
        if (IsInTransaction is { } known)
        {
            return known;
        }

        ThrowIfLost();
        if (Connection.TryBegin(IsolationLevel.ReadCommitted) is not { } probe)
        {
            return true;
        }

        await probe.DisposeAsync().ConfigureAwait(false);
        return false;
    }

    /// <summary>Notes the command or batch that is about to run, so that <see cref="Interrupt"/> can cancel it.</summary>
    public void Start(object commandOrBatch)
    {
        ThrowIfInterrupted();
        _running = commandOrBatch;
        StartedAt = Stopwatch.GetTimestamp();
    }

    /// <summary>Cancels what runs, and refuses all that would follow. Any thread may call it, and more than once.</summary>
    /// <returns>Whether the operation is a stream that waits for its consumer, and so will not end by itself.</returns>
    public bool Interrupt()
    {
        Interlocked.Exchange(ref _isInterrupted, 1);
        try
        {
            (_running as DbCommand)?.Cancel();
            (_running as DbBatch)?.Cancel();
        }
        catch (ObjectDisposedException)
        {
            // It has just ended.
        }

        return Interlocked.CompareExchange(ref _parking, LeftParked, Parked) is not NotParked;
    }

    /// <summary>Called before a stream hands a row to its consumer.</summary>
    public void Park() => Volatile.Write(ref _parking, Parked);

    /// <summary>Called when the consumer comes back.</summary>
    public void Resume() => Interlocked.CompareExchange(ref _parking, NotParked, Parked);

    /// <summary>The connection may have broken where the error had to be swallowed, as in a rollback.</summary>
    public void ThrowIfLost()
    {
        if (Connection.State is not ConnectionState.Open)
        {
            ExceptionDispatchInfo.Throw(
                DroppedOver ?? new NpgsqlException("The connection was lost, so the server has undone what was not committed."));
        }
    }

    public void ThrowIfInterrupted()
    {
        if (IsInterrupted)
        {
            throw new OperationCanceledException(
                "The transaction was rolled back while this operation ran in it. Await each before you end the transaction.");
        }
    }

    public ValueTask DisposeAsync() => _shared is null && !AreTypesBehind ? Connection.DisposeAsync() : TidyUpAsync();

    /// <summary>Frees a shared connection for the next operation.</summary>
    public void Exit()
    {
        Connection.Notice -= OnNotice;
        _shared?.Exit();
    }

    private async ValueTask TidyUpAsync()
    {
        try
        {
            // The user may have taken the connection while we were busy, and must find the transaction as it was promised.
            if (Transaction is not null && HasPreamble && !IsInterrupted && Connection.FullState is ConnectionState.Open)
            {
                await this.RunAsync([], CancellationToken.None).ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            }

            await this.CatchUpOnTypesAsync().ConfigureAwait(false);
            if (AreTypesBehind)
            {
                Origin.Root.LeaveTypesToNextLease();
            }
        }
        finally
        {
            Exit();
            if (_shared is null)
            {
                await Connection.DisposeAsync().ConfigureAwait(false);
            }
        }
    }

    private void OnNotice(object sender, NpgsqlNoticeEventArgs args) => IsUnconfirmed |= args.Notice.IsCancelledWait();
}
