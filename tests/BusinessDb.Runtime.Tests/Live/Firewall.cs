using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Live;

/// <summary>A relay to the test server that can forget its connections without telling either end.</summary>
internal sealed class Firewall : IDisposable
{
    private readonly TcpListener _entrance = new(IPAddress.Loopback, 0);
    private readonly CancellationTokenSource _closed = new();
    private int _generation;

    public Firewall(string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString);
        _entrance.Start();
        _ = AcceptAsync(settings.Host!, settings.Port);
        settings.Host = "127.0.0.1";
        settings.Port = ((IPEndPoint)_entrance.LocalEndpoint).Port;
        ConnectionString = settings.ConnectionString;
    }

    public string ConnectionString { get; }

    public void ForgetConnections() => Interlocked.Increment(ref _generation);

    public void Dispose()
    {
        _closed.Cancel();
        _closed.Dispose();
        _entrance.Dispose();
    }

    private async Task AcceptAsync(string host, int port)
    {
        while (true)
        {
            _ = RelayAsync(await _entrance.AcceptTcpClientAsync(_closed.Token), new TcpClient(host, port));
        }
    }

    private async Task RelayAsync(TcpClient client, TcpClient server)
    {
        using (client)
        using (server)
        {
            await Task.WhenAny(
                PassAsync(client.GetStream(), server.GetStream()), PassAsync(server.GetStream(), client.GetStream()));
        }
    }

    private async Task PassAsync(Stream from, Stream to)
    {
        var born = _generation;
        var buffer = new byte[8192];
        while (await from.ReadAsync(buffer, _closed.Token) is > 0 and var count)
        {
            if (born == Volatile.Read(ref _generation))
            {
                await to.WriteAsync(buffer.AsMemory(0, count), _closed.Token);
            }
        }
    }
}
