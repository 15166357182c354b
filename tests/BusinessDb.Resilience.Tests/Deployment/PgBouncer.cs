using System.Diagnostics;
using System.Net;
using System.Net.Sockets;
using System.Text;
using BusinessDb.Testing.Programs;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Deployment;

/// <summary>A PgBouncer in transaction mode on a loopback port, in front of one database.</summary>
internal sealed class PgBouncer(Process process, DirectoryInfo folder, string connectionString) : IAsyncDisposable
{
    // It stops PgBouncer when its input closes, which happens however the test run ends.
    private const string Supervisor = """ "$0" "$1" & exec 2>&-; read -r _; kill -KILL $!; wait """;

    public string ConnectionString => connectionString;

    public static async Task<PgBouncer> StartAsync(string serverConnectionString, int serverConnections)
    {
        var program = $"{Environment.GetEnvironmentVariable("PATH")}:/usr/sbin".Split(':')
            .Select(directory => Path.Combine(directory, "pgbouncer"))
            .FirstOrDefault(File.Exists);
        if (program is null)
        {
            Assert.Ignore("Install pgbouncer (on Debian: apt-get install pgbouncer).");
        }

        var settings = new NpgsqlConnectionStringBuilder(serverConnectionString);
        var folder = Directory.CreateTempSubdirectory("businessdb-pgbouncer-");
        var (users, configuration) = (Path.Combine(folder.FullName, "users"), Path.Combine(folder.FullName, "ini"));
        var port = FreePort();
        await File.WriteAllTextAsync(users, $"\"{settings.Username}\" \"{settings.Password}\"\n");
        await File.WriteAllTextAsync(configuration, $"""
            [databases]
            {settings.Database} = host={settings.Host} port={settings.Port}
            [pgbouncer]
            listen_addr = {IPAddress.Loopback}
            listen_port = {port}
            unix_socket_dir =
            auth_type = scram-sha-256
            auth_file = {users}
            pool_mode = transaction
            default_pool_size = {serverConnections}

            """);

        // PgBouncer refuses to run as root.
        var account = Environment.IsPrivilegedProcess ? "nobody" : null;
        if (account is not null)
        {
            var handOver = ChildProcess.Describe("chown", [account, folder.FullName]);
            Assert.That(await ChildProcess.RunAsync(handOver), Is.Null);
        }

        settings.Port = port;
        var process = Process.Start(
            ChildProcess.Describe("/bin/sh", ["-c", Supervisor, program, configuration], account))!;
        var bouncer = new PgBouncer(process, folder, settings.ConnectionString);
        var log = new StringBuilder();
        while (await process.StandardError.ReadLineAsync() is { } line)
        {
            log.AppendLine(line);
            if (line.Contains("process up", StringComparison.Ordinal))
            {
                // A log that nobody reads would fill its pipe and stall it.
                _ = process.StandardError.BaseStream.CopyToAsync(Stream.Null);
                return bouncer;
            }
        }

        await bouncer.DisposeAsync();
        throw new InvalidOperationException($"PgBouncer did not start: {log}");
    }

    public async ValueTask DisposeAsync()
    {
        process.StandardInput.Close();
        await process.WaitForExitAsync();
        process.Dispose();
        folder.Delete(recursive: true);
    }

    private static int FreePort()
    {
        using var probe = new TcpListener(IPAddress.Loopback, 0);
        probe.Start();
        return ((IPEndPoint)probe.LocalEndpoint).Port;
    }
}
