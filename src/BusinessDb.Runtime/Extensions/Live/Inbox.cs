using System.Threading.Channels;

namespace BusinessDb.Extensions.Live;

/// <summary>The payloads that wait for one consumer. A null among them is a reset.</summary>
internal sealed class Inbox(int capacity)
{
    private readonly Channel<string?> _payloads = Channel.CreateBounded<string?>(capacity);

    public ChannelReader<string?> Reader => _payloads.Reader;

    public void Add(string payload)
    {
        if (!_payloads.Writer.TryWrite(payload))
        {
            Reset();
        }
    }

    /// <summary>The load that follows a reset sees all that came before, so nothing else need wait.</summary>
    public void Reset()
    {
        while (Reader.TryRead(out _))
        {
        }

        _payloads.Writer.TryWrite(null);
    }

    public void Fail(Exception error) => _payloads.Writer.TryComplete(error);
}
