using System.Net.Sockets;
using Npgsql;

namespace BusinessDb.Tool.Connections;

/// <summary>A database that the tool can connect to. Its text is safe to print.</summary>
internal sealed class Database(NpgsqlConnectionStringBuilder settings)
{
    /// <summary>A copy of the settings. They hold the password.</summary>
    public NpgsqlConnectionStringBuilder Settings => new(settings.ConnectionString);

    public string Name => settings.Database!;

    /// <summary>Another database of the same server, reached as the same user.</summary>
    public Database Sibling(string name) => new(new(settings.ConnectionString) { Database = name });

    /// <exception cref="ToolException">The server cannot be reached, or refuses.</exception>
    public async Task<NpgsqlConnection> OpenAsync(CancellationToken cancellationToken)
    {
        var connection = new NpgsqlConnection(settings.ConnectionString);
        try
        {
            await connection.OpenAsync(cancellationToken);
            return connection;
        }
        catch (Exception error) when (error is NpgsqlException or SocketException or TimeoutException)
        {
            await connection.DisposeAsync();
            var cause = error is PostgresException refusal ? refusal.MessageText : error.GetBaseException().Message;
            throw new ToolException($"Could not connect to {this}: {cause.TrimEnd('.')}.", error);
        }
    }

    public override string ToString() => settings.Host!.Contains(':')
        ? $"{Name} on {settings.Host}"
        : $"{Name} on {settings.Host}:{settings.Port}";
}
