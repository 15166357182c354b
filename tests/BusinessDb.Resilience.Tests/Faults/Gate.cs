using BusinessDb.Resilience.Tests.Banking;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Faults;

internal enum Stage
{
    /// <summary>One table is written, and the statement for the other is running.</summary>
    Statements,

    /// <summary>The server is running deferred triggers.</summary>
    Commit,
}

/// <summary>Holds all writes of a database at one stage, so that a fault strikes there and not by chance.</summary>
internal sealed class Gate(Bank bank, NpgsqlConnection keeper) : IAsyncDisposable
{
    /// <summary>
    /// Triggers that wait for the gate, and a deferred constraint that refuses each account in <c>frozen</c>.
    /// </summary>
    public const string Schema = """
        CREATE TABLE frozen (pk integer);
        CREATE FUNCTION pass_gate() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            PERFORM pg_advisory_xact_lock_shared(TG_ARGV[0]::integer);
            IF TG_NAME = 'at_commit' AND coalesce(NEW.pk, OLD.pk) IN (SELECT pk FROM frozen) THEN
                RAISE check_violation;
            END IF;
            RETURN NULL;
        END $$;
        CREATE TRIGGER midway AFTER INSERT OR UPDATE ON ledger FOR EACH ROW EXECUTE FUNCTION pass_gate(0);
        CREATE TRIGGER midway AFTER DELETE ON account FOR EACH ROW EXECUTE FUNCTION pass_gate(0);
        CREATE CONSTRAINT TRIGGER at_commit AFTER INSERT OR UPDATE OR DELETE ON account
            INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION pass_gate(1);
        """;

    private const string Waiting = "pg_stat_activity WHERE datname = current_database() AND wait_event_type = 'Lock'";

    public static async Task<Gate> CloseAsync(Bank bank, Stage stage)
    {
        var keeper = new NpgsqlConnection(bank.ConnectionString + ";Pooling=false");
        await keeper.OpenAsync();
        await using var command = new NpgsqlCommand($"SELECT pg_advisory_lock({(int)stage})", keeper);
        await command.ExecuteNonQueryAsync();
        return new(bank, keeper);
    }

    public Task UntilWaitingAsync(int writers) => bank.UntilAsync($"count(*) = {writers} FROM {Waiting}");

    public Task TerminateWaitingAsync() => bank.ExecuteAsync($"SELECT pg_terminate_backend(pid) FROM {Waiting}");

    /// <summary>Lets the writes go on.</summary>
    public ValueTask DisposeAsync() => keeper.DisposeAsync();
}
