namespace BusinessDb.Connections;

/// <summary>Tells the kind of a statement whose text no generator may have seen.</summary>
internal static class FirstWord
{
    /// <summary>No statement begins with a longer word that begins with one of those that we ask for.</summary>
    public static bool IsEither(string sql, string one, string other)
    {
        var text = PastComments(sql);
        return text.StartsWith(one, StringComparison.OrdinalIgnoreCase)
            || text.StartsWith(other, StringComparison.OrdinalIgnoreCase);
    }

    private static ReadOnlySpan<char> PastComments(ReadOnlySpan<char> text)
    {
        for (var depth = 0; ;)
        {
            switch (text)
            {
                case ['/', '*', ..]:
                    depth++;
                    text = text[2..];
                    break;
                case ['*', '/', ..] when depth > 0:
                    depth--;
                    text = text[2..];
                    break;
                case ['-', '-', ..] when depth == 0:
                    text = text.IndexOfAny('\r', '\n') is >= 0 and var end ? text[end..] : [];
                    break;
                case [var first, ..] when depth > 0 || first is ';' || char.IsWhiteSpace(first):
                    text = text[1..];
                    break;
                default:
                    return text;
            }
        }
    }
}
