using System.Data;
using Dapper;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Database;

public sealed class IsolationTests() : DatabaseTest(Clinic.Schema + Witness)
{
    private const string Serializable = ";Options=-c default_transaction_isolation=serializable";
    private const string Level = "SHOW transaction_isolation";

    private const string Witness = """
        CREATE TABLE seen (level text);
        CREATE FUNCTION witness() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            INSERT INTO seen VALUES (current_setting('transaction_isolation'));
            RETURN NULL;
        END $$;
        CREATE TRIGGER witness AFTER INSERT OR UPDATE OR DELETE ON person FOR EACH ROW EXECUTE FUNCTION witness();
        """;

    [Test]
    public async Task Every_write_runs_at_the_servers_default_level([Values("pool", "multiplexing", "borrowed")] string source)
    {
        await using var connection = new NpgsqlConnection(ConnectionString + Serializable + ";Pooling=false");
        await using var db = source is "borrowed"
            ? BusinessDatabase.From(connection)
            : BusinessDatabase.Create(
                $"{ConnectionString}{Serializable};Multiplexing={source is "multiplexing"};Max Auto Prepare=10",
                new() { OneTripSaves = false });
        var (ada, cy) = (await Patient.FetchAsync(db, 1), await Patient.FetchAsync(db, 3));

        ada.Balance++;
        await ada.SaveAsync(db);
        (ada.Balance, cy.Balance) = (5, 5);
        await db.SaveAllAsync([ada, cy]);
        await Patient.MoveTheOneAtAsync(db, 2);
        await Patient.ChargeAsync(db, 2, 1);
        await (await Patient.CreateAsync(db, 2, "Di")).DeleteAsync(db);
        await using (var transaction = await db.BeginTransactionAsync())
        {
            ada.Balance++;
            await ada.SaveAsync(transaction);
            await transaction.CommitAsync();
        }

        Assert.That(
            await ScalarAsync<string>("SELECT string_agg(DISTINCT level, ',') || ' ' || count(*) FROM seen"),
            Is.EqualTo("serializable 8"));
    }

    [Test]
    public async Task The_users_own_statements_run_at_that_level_and_roll_back_with_ours([Values] bool borrowed)
    {
        await using var connection = new NpgsqlConnection(ConnectionString + Serializable + ";Pooling=false");
        await using var db = borrowed
            ? BusinessDatabase.From(connection)
            : BusinessDatabase.Create(ConnectionString + Serializable);

        await using (var transaction = await db.BeginTransactionAsync())
        {
            var theirs = borrowed ? connection : transaction.Connection;
            Assert.That(await theirs.ExecuteScalarAsync<string>(Level), Is.EqualTo("serializable"));
            await theirs.ExecuteAsync("DELETE FROM person WHERE pk = 1");
            await Patient.ChargeAsync(transaction, 2, 1);
        }

        Assert.That(await ScalarAsync<long>("SELECT count(*) FROM seen"), Is.Zero);
    }

    [Test]
    public async Task A_level_that_the_caller_names_holds()
    {
        await using var db = BusinessDatabase.Create(ConnectionString + Serializable);
        await using var transaction = await db.BeginTransactionAsync(IsolationLevel.ReadCommitted);

        Assert.That(await transaction.Connection.ExecuteScalarAsync<string>(Level), Is.EqualTo("read committed"));
    }
}
