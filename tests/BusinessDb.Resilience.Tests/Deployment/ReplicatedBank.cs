using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Testing;
using BusinessDb.Testing.Servers;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Deployment;

/// <summary>A bank on a primary server with an asynchronous streaming standby.</summary>
internal sealed class ReplicatedBank(LocalCluster primary, LocalCluster standby, Bank onPrimary) : IAsyncDisposable
{
    public Bank OnPrimary => onPrimary;

    public Bank OnStandby { get; } =
        new(new NpgsqlConnectionStringBuilder(onPrimary.ConnectionString) { Port = standby.Port }.ConnectionString);

    public static async Task<ReplicatedBank> StartAsync(string moreSchema = "")
    {
        var primary = await SharedServer.StartOwnAsync();
        var bank = await Bank.CreateAsync(new ThrowawayPostgres(primary), moreSchema);
        return new(primary, await primary.CreateStandbyAsync(), bank);
    }

    /// <summary>A connection string that names both servers, and picks one by its role.</summary>
    public string BothHosts(string role) => new NpgsqlConnectionStringBuilder(onPrimary.ConnectionString)
    {
        Host = $"127.0.0.1:{primary.Port},127.0.0.1:{standby.Port}",
        TargetSessionAttributes = role,
        HostRecheckSeconds = 1,
    }.ConnectionString;

    public async Task CatchUpAsync()
    {
        var position = await onPrimary.ScalarAsync<string>("SELECT pg_current_wal_flush_lsn()::text");
        await OnStandby.UntilAsync($"pg_last_wal_replay_lsn() >= '{position}'");
    }

    /// <summary>From now on, nothing that the primary commits reaches the standby.</summary>
    public async Task StopStreamingAsync()
    {
        await CatchUpAsync();
        await OnStandby.ExecuteAsync("ALTER SYSTEM SET primary_conninfo = ''");
        await OnStandby.ExecuteAsync("SELECT pg_reload_conf()");
        await OnStandby.UntilAsync("NOT EXISTS (SELECT FROM pg_stat_wal_receiver)");
    }

    public async Task FailOverAsync()
    {
        await primary.StopImmediatelyAsync();
        await standby.PromoteAsync();
    }

    public async ValueTask DisposeAsync()
    {
        await onPrimary.DisposeAsync();
        await OnStandby.DisposeAsync();
        await standby.DisposeAsync();
        await primary.DisposeAsync();
    }
}
