using System.Net;
using System.Net.Sockets;
using System.Security.Cryptography;
using BusinessDb.Testing.Programs;
using Npgsql;

namespace BusinessDb.Testing.Servers;

/// <summary>
/// A server of our own, in a temporary folder on a loopback port. Fault tests use it directly, to crash, restart and
/// replicate it; <c>new ThrowawayPostgres(cluster)</c> gives them databases.
/// </summary>
internal sealed class LocalCluster : IPostgresServer
{
    private const string Superuser = "postgres";
    private const int PortAttempts = 5;

    private readonly ClusterFolder _folder;
    private readonly string _password;

    private LocalCluster(ClusterFolder folder, string password) => (_folder, _password) = (folder, password);

    public int Port { get; private set; }

    public string ConnectionString => new NpgsqlConnectionStringBuilder
    {
        Host = IPAddress.Loopback.ToString(),
        Port = Port,
        Database = "postgres",
        Username = Superuser,
        Password = _password,
        SslMode = SslMode.Disable,
        GssEncryptionMode = GssEncryptionMode.Disable,
    }.ConnectionString;

    /// <summary>Makes a cluster and starts it, whatever <c>BUSINESSDB_POSTGRES</c> says.</summary>
    public static Task<LocalCluster> CreateAsync(
        ThrowawayPostgresOptions? options = null,
        PostgresPrograms? programs = null,
        CancellationToken cancellationToken = default) =>
        CreateAsync(
            programs ?? PostgresPrograms.Find() ?? throw ServerSources.NothingFound(),
            NewPassword(),
            cluster => cluster.InitializeAsync(options ?? new(), cancellationToken),
            cancellationToken);

    public static string NewPassword() => RandomNumberGenerator.GetHexString(32, lowercase: true);

    /// <summary>Stops with no checkpoint, as a crash would. The next start recovers from the log.</summary>
    public Task StopImmediatelyAsync() => ControlAsync(["stop", "--mode=immediate"], CancellationToken.None);

    /// <summary>Ends all sessions and stops cleanly.</summary>
    public Task StopAsync() => ControlAsync(["stop", "--mode=fast"], CancellationToken.None);

    /// <summary>Starts the stopped server on the port that it had.</summary>
    public async Task StartAsync(CancellationToken cancellationToken = default)
    {
        File.Delete(_folder.Log);
        await ControlAsync(["start", "--log", _folder.Log, "-o", $"-p {Port}"], cancellationToken)
            .ConfigureAwait(false);
    }

    /// <summary>
    /// Starts a streaming standby. This server is restarted, which ends its sessions: the standby begins as a copy of
    /// its folder, since not every set of programs has <c>pg_basebackup</c>.
    /// </summary>
    public Task<LocalCluster> CreateStandbyAsync(CancellationToken cancellationToken = default) =>
        CreateAsync(_folder.Programs, _password, standby => CopyToAsync(standby, cancellationToken), cancellationToken);

    /// <summary>Makes this standby a primary, and waits until it takes writes.</summary>
    public Task PromoteAsync(CancellationToken cancellationToken = default) =>
        ControlAsync(["promote"], cancellationToken);

    public ValueTask DisposeAsync() => _folder.DisposeAsync();

    private static async Task<LocalCluster> CreateAsync(
        PostgresPrograms programs, string password, Func<LocalCluster, Task> fill, CancellationToken cancellationToken)
    {
        var folder = await ClusterFolder.CreateAsync(programs, cancellationToken).ConfigureAwait(false);
        var cluster = new LocalCluster(folder, password);
        try
        {
            await fill(cluster).ConfigureAwait(false);
            await cluster.StartOnFreePortAsync(cancellationToken).ConfigureAwait(false);
            return cluster;
        }
        catch
        {
            await cluster.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    private async Task InitializeAsync(ThrowawayPostgresOptions options, CancellationToken cancellationToken)
    {
        var passwordFile = Path.Combine(_folder.Root, "password");
        await File.WriteAllTextAsync(passwordFile, _password, cancellationToken).ConfigureAwait(false);
        await _folder.HandOverAsync(cancellationToken).ConfigureAwait(false);
        string[] arguments =
        [
            "--pgdata", _folder.Data, "--username", Superuser, "--pwfile", passwordFile, "--auth=scram-sha-256",
            "--encoding=UTF8", OperatingSystem.IsLinux() ? "--locale=C.UTF-8" : "--locale=C", "--no-sync",
        ];
        await _folder.RunAsync("initdb", arguments, cancellationToken).ConfigureAwait(false);
        File.Delete(passwordFile);

        Configure("listen_addresses", IPAddress.Loopback.ToString());
        Configure("unix_socket_directories", "");
        foreach (var (name, value) in options.Settings)
        {
            Configure(name, value);
        }
    }

    private async Task CopyToAsync(LocalCluster standby, CancellationToken cancellationToken)
    {
        await StopAsync().ConfigureAwait(false);
        _folder.CopyDataTo(standby._folder);
        await StartAsync(cancellationToken).ConfigureAwait(false);

        File.Create(Path.Combine(standby._folder.Data, "standby.signal")).Dispose();
        standby.Configure(
            "primary_conninfo", $"host={IPAddress.Loopback} port={Port} user={Superuser} password={_password}");
        await standby._folder.HandOverAsync(cancellationToken).ConfigureAwait(false);
    }

    // Of two lines with the same name, the later one holds.
    private void Configure(string name, string value) => File.AppendAllText(
        Path.Combine(_folder.Data, "postgresql.conf"),
        $"{name} = '{value.Replace(@"\", @"\\").Replace("'", "''").Replace("\n", @"\n")}'\n");

    private async Task StartOnFreePortAsync(CancellationToken cancellationToken)
    {
        for (var attempt = 1; ; attempt++)
        {
            // Below the ports that systems give to outgoing connections, so that none takes ours during a restart.
            Port = Random.Shared.Next(20000, 32000);
            try
            {
                await StartAsync(cancellationToken).ConfigureAwait(false);
                return;
            }
            catch (InvalidOperationException) when (attempt < PortAttempts && IsTaken(Port))
            {
                // Only the server's own bind can tell without a race that a port is free.
            }
        }
    }

    private static bool IsTaken(int port)
    {
        using var socket = new Socket(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
        try
        {
            socket.Bind(new IPEndPoint(IPAddress.Loopback, port));
            return false;
        }
        catch (SocketException)
        {
            return true;
        }
    }

    private Task ControlAsync(string[] arguments, CancellationToken cancellationToken) =>
        _folder.RunAsync("pg_ctl", [.. arguments, "--pgdata", _folder.Data, "--wait", "--silent"], cancellationToken);
}
