using System.Net;
using System.Net.Sockets;

namespace BusinessDb.Resilience.Tests.Proxy;

/// <summary>
/// One connection through the proxy. Each direction has a thread, so a busy thread pool delays nothing.
/// </summary>
internal sealed class Link(PostgresProxy proxy, Socket client) : IDisposable
{
    private const char Query = 'Q', Sync = 'S', Terminate = 'X', ReadyForQuery = 'Z';

    private readonly Socket _server = new(SocketType.Stream, ProtocolType.Tcp) { NoDelay = true };
    private volatile bool _isLoggedIn;
    private volatile bool _isCut;
    private int _answersOutstanding;
    private bool _isMidRequest;

    public void Run(EndPoint server)
    {
        UntilClosed(() =>
        {
            client.NoDelay = true;
            _server.Connect(server);
            var requests = new Thread(() =>
            {
                UntilClosed(() => Pump(client, _server, Direction.ToServer));
                UntilClosed(() => _server.Shutdown(SocketShutdown.Send));
            });
            requests.IsBackground = true;
            requests.Start();
            Pump(_server, client, Direction.ToClient);
        });
        Drop();
    }

    public void Drop()
    {
        UntilClosed(() => client.Shutdown(SocketShutdown.Both));
        UntilClosed(() => _server.Shutdown(SocketShutdown.Both));
    }

    public void Dispose()
    {
        client.Dispose();
        _server.Dispose();
    }

    private static void UntilClosed(Action work)
    {
        try
        {
            work();
        }
        catch (Exception error) when (error is SocketException or ObjectDisposedException)
        {
            // Either side may go at any time, and the other learns of it by the end of its stream.
        }
    }

    private void Pump(Socket from, Socket to, Direction direction)
    {
        var scanner = new MessageScanner(startsUntyped: direction is Direction.ToServer);
        var buffer = new byte[64 * 1024];
        while (from.Receive(buffer) is > 0 and var count)
        {
            var piece = buffer.AsSpan(0, count);
            var (position, delivered) = (0, 0);
            while (!_isCut && scanner.TryNext(piece, ref position, out var type))
            {
                if (Note(direction, type)
                    && proxy.Tripwire is { } tripwire
                    && tripwire.GoesOffAt(direction, type, proxy.RoundTrips))
                {
                    to.Send(piece[delivered..(position - 1)]);
                    delivered = position - 1;
                    (tripwire.Action ?? Cut)();
                }
            }

            if (!_isCut)
            {
                to.Send(piece[delivered..]);
            }
        }
    }

    /// <summary>Follows the conversation.</summary>
    /// <returns>Whether the message is part of a round trip.</returns>
    private bool Note(Direction direction, char type)
    {
        if (!_isLoggedIn)
        {
            _isLoggedIn = direction is Direction.ToClient && type is ReadyForQuery;
            return false;
        }

        if (direction is Direction.ToClient)
        {
            Interlocked.Add(ref _answersOutstanding, type is ReadyForQuery ? -1 : 0);
            return true;
        }

        if (type is Terminate)
        {
            return false;
        }

        // A BEGIN has an answer of its own, but travels in one piece with the statements that follow it.
        if (!_isMidRequest && Volatile.Read(ref _answersOutstanding) == 0)
        {
            proxy.CountRoundTrip();
            Pause.For(proxy.Delay);
        }

        _isMidRequest = type is not (Query or Sync);
        Interlocked.Add(ref _answersOutstanding, _isMidRequest ? 0 : 1);
        return true;
    }

    // The server works off what it has and closes. That ends the answers' pump, which drops the client.
    private void Cut()
    {
        _isCut = true;
        _server.Shutdown(SocketShutdown.Send);
    }
}
