using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using Dapper;
using Microsoft.EntityFrameworkCore;
using Microsoft.EntityFrameworkCore.Infrastructure;
using Microsoft.EntityFrameworkCore.Storage;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Manual;

/// <summary>Runs the examples of docs/first-hour.md and docs/recipes.md.</summary>
[NonParallelizable]
public sealed partial class FirstHourTests() : DatabaseTest("""
    CREATE TABLE patient (id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL, city text);
    CREATE TABLE outbox (patient_id int);
    """)
{
    [TearDown]
    public void ForgetTheDatabase() => Environment.SetEnvironmentVariable("BUSINESSDB_CONNECTION", null);

    [Test]
    public async Task The_first_hour_ends_with_both_edits_stored()
    {
        Environment.SetEnvironmentVariable("BUSINESSDB_CONNECTION", ConnectionString);
        await using var db = BusinessDatabase.Create(Environment.GetEnvironmentVariable("BUSINESSDB_CONNECTION")!);

        var ada = Patient.New(name: "Ada");
        await ada.SaveAsync(db);                    // inserts it, and reads its id back

        var patient = await Patient.FetchAsync(db, ada.Id);
        patient.City = "Leipzig";
        await patient.SaveAsync(db);                // writes the city alone, if the row is as it was read

        var found = await Patient.QueryAsync(db, $"SELECT *, xmin FROM patient WHERE city = {patient.City}");
        Console.WriteLine(found[0].Format());

        ada.Name = "Ada Lovelace";
        if (await ada.TrySaveAsync(db) is { Conflict: { } conflict })
        {
            Console.WriteLine(conflict.Format());   // the original, mine and theirs
            if (conflict.TryMerge())                // true, since the two edited different fields
            {
                await ada.SaveAsync(db);
            }
        }

        Assert.That(await ScalarAsync<string>("SELECT name || city FROM patient"), Is.EqualTo("Ada LovelaceLeipzig"));
    }

    [Test]
    public async Task EF_Core_lends_its_transaction()
    {
        var id = await ScalarAsync<int>("INSERT INTO patient (name) VALUES ('Ada') RETURNING id");
        var contexts = new PooledDbContextFactory<Office>(new DbContextOptionsBuilder<Office>()
            .UseNpgsql($"{ConnectionString};Pooling=false", npgsql => npgsql.EnableRetryOnFailure())
            .Options);
        await using var any = await contexts.CreateDbContextAsync();
        var strategy = any.Database.CreateExecutionStrategy();

        // The first commit fails, so the work runs twice.
        await SqlAsync("""
            CREATE SEQUENCE commits;
            CREATE FUNCTION balk() RETURNS trigger LANGUAGE plpgsql
                AS $$ BEGIN IF nextval('commits') = 1 THEN RAISE serialization_failure; END IF; RETURN NULL; END $$;
            CREATE CONSTRAINT TRIGGER balk AFTER INSERT ON outbox INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION balk();
            """);

        await strategy.ExecuteAsync(async () =>
        {
            await using var context = await contexts.CreateDbContextAsync();
            await using var transaction = await context.Database.BeginTransactionAsync();
            var db = BusinessDatabase.From((NpgsqlTransaction)transaction.GetDbTransaction());

            var patient = await Patient.FetchAsync(db, id);
            patient.City = "Leipzig";
            await patient.SaveAsync(db);
            context.Add(new Letter(patient.Id));
            await context.SaveChangesAsync();

            await transaction.CommitAsync();
        });

        Assert.That(
            await ScalarAsync<string>("SELECT concat(city, (SELECT count(*) FROM outbox), last_value) FROM patient, commits"),
            Is.EqualTo("Leipzig12"));
    }

    [Test]
    public async Task EF_Core_borrows_a_transaction_with_settings()
    {
        var db = Db;
        await using var context = new Office(new DbContextOptionsBuilder<Office>().UseNpgsql().Options);

        await using var transaction = await db.WithSettings(("app.tenant", "42")).BeginTransactionAsync();
        context.Database.SetDbConnection(transaction.Connection);
        await context.Database.UseTransactionAsync(transaction.Transaction);

        var tenant = await context.Database.SqlQuery<string>($"SELECT current_setting('app.tenant')").ToListAsync();
        Assert.That(tenant, Is.EqualTo(["42"]));
    }

    [Test]
    public async Task Dapper_borrows_our_transaction_and_lends_its_rows()
    {
        var (db, patient) = (Db, Patient.New("Ada"));
        await using var connection = await ConnectAsync();

        await using var transaction = await db.BeginTransactionAsync();
        await patient.SaveAsync(transaction);
        await transaction.Connection.ExecuteAsync(
            "INSERT INTO outbox (patient_id) VALUES (@Id)", new { patient.Id }, transaction.Transaction);
        await transaction.CommitAsync();

        await using var reader = await connection.ExecuteReaderAsync("SELECT *, xmin FROM patient");
        var patients = await Patient.ReadAllAsync(reader);

        Assert.That(patients.Single().Id, Is.EqualTo(await ScalarAsync<int>("SELECT patient_id FROM outbox")));
    }

    [Table("outbox")]
    internal sealed record Letter([property: Key, Column("patient_id")] int PatientId);

    internal sealed class Office(DbContextOptions<Office> options) : DbContext(options)
    {
        public DbSet<Letter> Letters => Set<Letter>();
    }

    [FetchSql("SELECT *, xmin FROM patient WHERE id = @id")]
    [InsertSql("INSERT INTO patient (name, city) VALUES (@name, @city) RETURNING id")]
    [StoreSql("UPDATE patient SET name = @name, city = @city WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Patient
    {
        public partial int Id { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial string? City { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
