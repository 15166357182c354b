using BusinessDb.Tool.Tests;

namespace BusinessDb.Gnumed.Tests;

/// <summary>Gives the tests of one class a copy of GNUmed's database, or skips them where there is none.</summary>
internal abstract class GnumedFixture
{
    private GnumedClone? _clone;

    protected string ConnectionString => _clone!.ConnectionString;

    protected BusinessDatabase Db { get; private set; } = null!;

    [OneTimeSetUp]
    public async Task CloneAsync()
    {
        _clone = await GnumedClone.CreateAsync();
        Db = BusinessDatabase.Create(ConnectionString, Options());
    }

    [OneTimeTearDown]
    public async Task DropAsync()
    {
        if (_clone is not null)
        {
            await Db.DisposeAsync();
            await _clone.DisposeAsync();
        }
    }

    protected virtual BusinessDatabaseOptions Options() => new();

    /// <summary>Runs SQL past the library, as another program would.</summary>
    protected Task ExecuteAsync(string sql) => Sql.ExecuteAsync(ConnectionString, sql);

    /// <inheritdoc cref="ExecuteAsync"/>
    protected async Task<T> ScalarAsync<T>(string sql) => (T)(await Sql.ScalarAsync(ConnectionString, sql))!;
}
