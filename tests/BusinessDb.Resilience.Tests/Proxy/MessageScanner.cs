namespace BusinessDb.Resilience.Tests.Proxy;

/// <summary>
/// Finds where messages begin in a stream that arrives in pieces. Each is a type, a length and a body.
/// </summary>
/// <param name="startsUntyped">The first message has no type, as a client's first has not.</param>
internal sealed class MessageScanner(bool startsUntyped)
{
    private int _lengthBytesLeft = startsUntyped ? sizeof(int) : 0;
    private int _length;
    private int _bodyLeft;

    /// <summary>Moves the position past the next message's type, or else to the end of the piece.</summary>
    public bool TryNext(ReadOnlySpan<byte> piece, ref int position, out char type)
    {
        while (position < piece.Length)
        {
            if (_lengthBytesLeft == 0 && _bodyLeft == 0)
            {
                (_lengthBytesLeft, _length) = (sizeof(int), 0);
                type = (char)piece[position++];
                return true;
            }

            if (_lengthBytesLeft > 0)
            {
                _length = (_length << 8) | piece[position++];
                _bodyLeft = --_lengthBytesLeft == 0 ? _length - sizeof(int) : 0;
            }
            else
            {
                var skipped = Math.Min(_bodyLeft, piece.Length - position);
                position += skipped;
                _bodyLeft -= skipped;
            }
        }

        type = default;
        return false;
    }
}
