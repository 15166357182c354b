using System.Net.Sockets;
using Npgsql;

namespace BusinessDb.Testing.Servers;

/// <summary>The user's own server, which outlives us.</summary>
internal sealed class BorrowedServer : IPostgresServer
{
    public const string Variable = "BUSINESSDB_POSTGRES";

    private BorrowedServer(string connectionString) => ConnectionString = connectionString;

    public string ConnectionString { get; }

    public static async Task<BorrowedServer> ConnectAsync(string connectionString, CancellationToken cancellationToken)
    {
        var settings = Parse(connectionString);
        settings.Database ??= "postgres";
        var server = new BorrowedServer(settings.ConnectionString);

        settings.Pooling = false;
        try
        {
            using var connection = new NpgsqlConnection(settings.ConnectionString);
            await connection.OpenAsync(cancellationToken).ConfigureAwait(false);
            return server;
        }
        catch (Exception error) when (error is NpgsqlException or SocketException or ArgumentException)
        {
            throw new InvalidOperationException(
                $"Could not connect to the server named by {Variable}: {error.Message}. Correct the variable, or " +
                "unset it to have a server started.",
                error);
        }
    }

    public ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private static NpgsqlConnectionStringBuilder Parse(string connectionString)
    {
        try
        {
            return new NpgsqlConnectionStringBuilder(connectionString);
        }
        catch (ArgumentException)
        {
            // Npgsql's message is left out: it can quote the password.
            throw new InvalidOperationException(
                $"{Variable} is no Npgsql connection string. Write it as Host=localhost;Username=postgres;Password=…");
        }
    }
}
