using System.Data;
using BusinessDb.Connections;
using BusinessDb.Saving;
using Npgsql;

namespace BusinessDb;

/// <summary>
/// Where objects are fetched and saved: a pool, a connection or a transaction. It holds no objects. One over a pool may
/// be shared by all threads.
/// </summary>
public class BusinessDatabase : IAsyncDisposable, IDisposable
{
    private const int PreparedStatementsPerConnection = 256;
    private readonly bool _ownsPool;
    private readonly BusinessDatabase? _root;
    private bool _isDisposed;
    private int _areTypesBehind;

    private protected BusinessDatabase(SharedConnection shared, bool isTransaction, DatabaseSettings settings)
    {
        Shared = shared;
        IsTransaction = isTransaction;
        Settings = settings;
    }

    private BusinessDatabase(NpgsqlDataSource pool, bool ownsPool, DatabaseSettings settings)
    {
        Pool = pool;
        _ownsPool = ownsPool;
        Settings = settings;
    }

    private BusinessDatabase(BusinessDatabase root, CallerSettings? callerSettings)
        : this(root.Pool!, ownsPool: false, root.Settings)
    {
        _root = root;
        CallerSettings = callerSettings;
    }

    internal DatabaseSettings Settings { get; }

    /// <summary>The database from which <see cref="WithSettings"/> derived this one, or else this one.</summary>
    internal BusinessDatabase Root => _root ?? this;

    /// <summary>The settings with which each operation runs, if any.</summary>
    internal CallerSettings? CallerSettings { get; }

    /// <summary>The pool, if each operation takes a connection of its own.</summary>
    internal NpgsqlDataSource? Pool { get; }

    /// <summary>The connection, if all operations use the same.</summary>
    internal SharedConnection? Shared { get; }

    /// <summary>The user has its connection, and so may write and roll back without our knowing.</summary>
    internal bool IsExposed => Shared is { } shared && shared.Transaction is null or { IsExposed: true };

    /// <summary>Known to be a transaction. A borrowed connection may be in one as well.</summary>
    internal bool IsTransaction { get; }

    /// <summary>Opens a pool and owns it. It prepares statements unless the string sets <c>Max Auto Prepare</c>.</summary>
    /// <param name="connectionString">An Npgsql connection string.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static BusinessDatabase Create(string connectionString, BusinessDatabaseOptions? options = null)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(connectionString);
        var settings = DatabaseSettings.From(options);
        var builder = new NpgsqlDataSourceBuilder(connectionString);
        var parsed = builder.ConnectionStringBuilder;
        if (!parsed.ShouldSerialize("Max Auto Prepare"))
        {
            parsed.MaxAutoPrepare = PreparedStatementsPerConnection;
            builder.UsePhysicalConnectionInitializer(PoolerCheck.Run, PoolerCheck.RunAsync);
            if (!parsed.ShouldSerialize("Auto Prepare Min Usages"))
            {
                parsed.AutoPrepareMinUsages = 2;
            }
        }

        return new(builder.Build(), ownsPool: true, settings);
    }

    /// <summary>Borrows a pool, and never disposes it.</summary>
    /// <param name="dataSource">The pool.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static BusinessDatabase From(NpgsqlDataSource dataSource, BusinessDatabaseOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(dataSource);
        return new(dataSource, ownsPool: false, DatabaseSettings.From(options));
    }

    /// <summary>Borrows a connection, with any transaction that it is in. It opens a closed one, but not a broken one.</summary>
    /// <param name="connection">The connection.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static BusinessDatabase From(NpgsqlConnection connection, BusinessDatabaseOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(connection);
        return new(SharedConnection.For(connection), isTransaction: false, DatabaseSettings.From(options));
    }

    /// <summary>
    /// Borrows a transaction, and never commits or disposes it. If you roll it back, the objects saved in it look
    /// saved until their next save, which asks the server and stores their edits again.
    /// </summary>
    /// <param name="transaction">The transaction.</param>
    /// <param name="options">Settings other than the defaults.</param>
    public static BusinessDatabase From(NpgsqlTransaction transaction, BusinessDatabaseOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(transaction);
        var connection = transaction.Connection ?? throw new ArgumentException("It has ended.", nameof(transaction));
        return new(SharedConnection.For(connection), isTransaction: true, DatabaseSettings.From(options));
    }

    /// <summary>
    /// A database over the same pool, whose every operation and transaction runs with these settings of PostgreSQL's.
    /// Nothing stays on a connection. It is cheap to make, and need not be disposed.
    /// </summary>
    /// <param name="settings">Such as <c>("app.tenant", "42")</c>. They add to this database's, or replace by name.</param>
    /// <exception cref="InvalidOperationException">This is a transaction or a borrowed connection.</exception>
    public BusinessDatabase WithSettings(params IEnumerable<(string Name, string Value)> settings)
    {
        ArgumentNullException.ThrowIfNull(settings);
        ThrowIfDisposed();
        return Pool is not null
            ? new(Root, CallerSettings.Combine(CallerSettings, settings))
            : throw new InvalidOperationException(
                "On a transaction or a borrowed connection, settings would outlive the call. Call WithSettings on the " +
                "database over the pool, and begin the transaction from what it returns.");
    }

    /// <summary>Begins a transaction at the server's default isolation level. Disposed without a commit, it rolls back.</summary>
    /// <param name="cancellationToken">Cancels the wait for a connection.</param>
    public Task<BusinessTransaction> BeginTransactionAsync(CancellationToken cancellationToken = default) =>
        BeginTransactionAsync(IsolationLevel.Unspecified, cancellationToken);

    /// <summary>Begins a transaction. Disposing it without a commit rolls it back.</summary>
    /// <param name="isolationLevel">Its isolation level.</param>
    /// <param name="cancellationToken">Cancels the wait for a connection.</param>
    public Task<BusinessTransaction> BeginTransactionAsync(
        IsolationLevel isolationLevel, CancellationToken cancellationToken = default) =>
        BusinessTransaction.BeginAsync(this, isolationLevel, attempt: null, cancellationToken);

    /// <summary>
    /// Runs work in a serializable transaction and commits it. On a serialization failure or a deadlock it runs the work
    /// again, but only if every object that it saved was fetched or created inside it.
    /// </summary>
    /// <param name="work">What to do. It must have no effect outside the transaction, since it may run several times.</param>
    /// <param name="cancellationToken">Cancels the transaction and the waits between attempts.</param>
    public Task TransactAsync(Func<BusinessTransaction, Task> work, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(work);
        return TransactAsync(
            async transaction =>
            {
                await work(transaction).ConfigureAwait(false);
                return true;
            },
            cancellationToken);
    }

    /// <inheritdoc cref="TransactAsync(Func{BusinessTransaction, Task}, CancellationToken)"/>
    /// <returns>What the attempt that committed returned.</returns>
    public Task<T> TransactAsync<T>(Func<BusinessTransaction, Task<T>> work, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(work);
        return TransactionAttempt.RunAsync(this, work, cancellationToken);
    }

    /// <summary>Saves all modified objects or none. They may be of any classes; one listed twice is saved once.</summary>
    /// <param name="objects">The objects, in the order in which to write them.</param>
    /// <param name="cancellationToken">Cancels the save.</param>
    /// <exception cref="ConcurrencyConflictException">Its <c>Conflicts</c> lists every object that was stale.</exception>
    public Task SaveAllAsync(IEnumerable<BusinessObject> objects, CancellationToken cancellationToken = default) =>
        SaveAllAsync(objects, SaveOrder.Given, cancellationToken);

    /// <inheritdoc cref="SaveAllAsync(IEnumerable{BusinessObject}, CancellationToken)"/>
    /// <param name="objects">The objects.</param>
    /// <param name="order">Whether they must be written in the order given. If not, many are saved much faster.</param>
    /// <param name="cancellationToken">Cancels the save.</param>
    public Task SaveAllAsync(IEnumerable<BusinessObject> objects, SaveOrder order, CancellationToken cancellationToken = default)
    {
        ArgumentNullException.ThrowIfNull(objects);
        BusinessObject[] distinct = [.. objects.Distinct<BusinessObject>(ReferenceEqualityComparer.Instance)];
        return Array.Exists(distinct, item => item is null)
            ? throw new ArgumentException("One of the objects is null.", nameof(objects))
            : !Enum.IsDefined(order) ? throw new ArgumentOutOfRangeException(nameof(order), "Choose Given or Any.")
            : Save.RunAsync(
                this, distinct, order is SaveOrder.Any ? SaveMode.StoreInAnyOrder : SaveMode.Store, cancellationToken);
    }

    /// <summary>Closes a pool that this database owns, or rolls back a transaction that was not committed.</summary>
    public async ValueTask DisposeAsync()
    {
        await CloseAsync().ConfigureAwait(false);
        GC.SuppressFinalize(this);
    }

    /// <inheritdoc cref="DisposeAsync"/>
    public void Dispose()
    {
        Close();
        GC.SuppressFinalize(this);
    }

    internal virtual async ValueTask<Lease> LeaseAsync(CancellationToken cancellation)
    {
        ThrowIfDisposed();
        if (CallerSettings is not null && System.Transactions.Transaction.Current is not null)
        {
            throw new InvalidOperationException(
                "Inside a TransactionScope, the settings of WithSettings would outlive the call. Use BeginTransactionAsync, " +
                "or a scope with TransactionScopeOption.Suppress around this call.");
        }

        var lease = Pool is null
            ? await Shared!.LeaseAsync(this, cancellation).ConfigureAwait(false)
            : new(this, await Pool.OpenConnectionAsync(cancellation).ConfigureAwait(false), shared: null);
        if (Root._areTypesBehind != 0 && Interlocked.Exchange(ref Root._areTypesBehind, 0) != 0)
        {
            lease.AreTypesBehind = true;
            await lease.CatchUpOnTypesAsync().ConfigureAwait(false);
        }

        return lease;
    }

    /// <summary>For a lease that could not catch up on <see cref="KnownTypes"/> by itself.</summary>
    internal void LeaveTypesToNextLease() => _areTypesBehind = 1;

    internal void ThrowIfDisposed() => ObjectDisposedException.ThrowIf(_isDisposed || Root._isDisposed, this);

    /// <summary>Notes an object that was just read.</summary>
    /// <param name="fetched">The object.</param>
    /// <param name="canRepeat">The same code, run again after a rollback, would give it fresh values again.</param>
    internal virtual void Track(BusinessObject fetched, bool canRepeat)
    {
        if (Settings.WarnOfUnsavedChanges)
        {
            fetched.State.Watch ??= new(fetched, Settings.Logger);
        }

        if (IsExposed)
        {
            fetched.State.SharedVersions = fetched.Class.Xmins;
        }
    }

    private protected virtual ValueTask CloseAsync()
    {
        _isDisposed = true;
        return _ownsPool ? Pool!.DisposeAsync() : default;
    }

    private protected virtual void Close()
    {
        _isDisposed = true;
        if (_ownsPool)
        {
            Pool!.Dispose();
        }
    }
}
