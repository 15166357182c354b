using System.Collections.Concurrent;
using System.Net;
using System.Net.Sockets;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Proxy;

/// <summary>
/// Stands between Npgsql and PostgreSQL on a loopback port. It counts round trips, makes them slower, and cuts the
/// connection at a chosen protocol message. Logging in and cancel requests pass uncounted and undelayed.
/// </summary>
internal sealed class PostgresProxy : IDisposable
{
    private readonly Socket _listener = new(AddressFamily.InterNetwork, SocketType.Stream, ProtocolType.Tcp);
    private readonly ConcurrentDictionary<Link, bool> _links = new();
    private readonly DnsEndPoint _server;
    private volatile Tripwire? _tripwire;
    private long _roundTrips;

    /// <param name="connectionString">A connection string with one host, reached over TCP.</param>
    public PostgresProxy(string connectionString)
    {
        var settings = new NpgsqlConnectionStringBuilder(connectionString);
        _server = new(settings.Host!, settings.Port);
        _listener.Bind(new IPEndPoint(IPAddress.Loopback, 0));
        _listener.Listen();

        settings.Host = IPAddress.Loopback.ToString();
        settings.Port = ((IPEndPoint)_listener.LocalEndPoint!).Port;
        settings.SslMode = SslMode.Disable;
        settings.GssEncryptionMode = GssEncryptionMode.Disable;
        ConnectionString = settings.ConnectionString;
        new Thread(Accept) { IsBackground = true }.Start();
    }

    /// <summary>The given connection string, leading through the proxy.</summary>
    public string ConnectionString { get; }

    /// <summary>What is added to each round trip.</summary>
    public TimeSpan Delay { get; set; }

    /// <summary>How often a client has begun to send with no answer outstanding, on all connections.</summary>
    public long RoundTrips => Interlocked.Read(ref _roundTrips);

    /// <summary>Counts messages from now on, in place of any tripwire before it.</summary>
    public Tripwire? Tripwire
    {
        get => _tripwire;
        set => _tripwire = value;
    }

    /// <summary>Drops every connection at once, whatever the server is still doing on it.</summary>
    public void CutAll()
    {
        foreach (var link in _links.Keys)
        {
            link.Drop();
        }
    }

    public void Dispose()
    {
        _listener.Dispose();
        CutAll();
    }

    internal void CountRoundTrip() => Interlocked.Increment(ref _roundTrips);

    private void Accept()
    {
        try
        {
            while (true)
            {
                var link = new Link(this, _listener.Accept());
                _links[link] = true;
                new Thread(() => Serve(link)) { IsBackground = true }.Start();
            }
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // The proxy was disposed of.
        }
    }

    private void Serve(Link link)
    {
        using (link)
        {
            link.Run(_server);
        }

        _links.TryRemove(link, out _);
    }
}
