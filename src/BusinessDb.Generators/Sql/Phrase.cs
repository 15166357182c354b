using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Sql;

/// <summary>A run of tokens with no comments. Its searches stay on the top level, outside any brackets.</summary>
internal readonly struct Phrase
{
    private readonly Token[] _tokens;
    private readonly int _start;

    public Phrase(Token[] tokens)
        : this(tokens, 0, tokens.Length)
    {
    }

    private Phrase(Token[] tokens, int start, int length) => (_tokens, _start, Length) = (tokens, start, length);

    public int Length { get; }

    public bool IsEmpty => Length == 0;

    public Token Last => this[Length - 1];

    public TextSpan Span => TextSpan.FromBounds(this[0].Span.Start, Last.Span.End);

    public IEnumerable<Token> Tokens => new ArraySegment<Token>(_tokens ?? [], _start, Length);

    /// <summary>Whether all of it stands in one pair of parentheses.</summary>
    public bool IsParenthesized => this[0].Is("(") && Last.Is(")") && After(0) == Length;

    /// <summary>What the brackets at its start hold.</summary>
    public Phrase Inside => Between(1, After(0) - 1);

    public Token this[int index] => index >= 0 && index < Length ? _tokens[_start + index] : default;

    public Phrase From(int start) => Between(start, Length);

    public Phrase Before(int end) => Between(0, end);

    public Phrase Between(int start, int end)
    {
        start = Math.Min(start, Length);
        return new Phrase(_tokens, _start + start, Math.Max(Math.Min(end, Length) - start, 0));
    }

    /// <summary>The index after a token, or after the whole of the brackets that it opens.</summary>
    public int After(int index)
    {
        var depth = 0;
        do
        {
            depth += this[index].Opens ? 1 : this[index].Closes ? -1 : 0;
            index++;
        }
        while (depth > 0 && index < Length);
        return index;
    }

    /// <summary>Whether the given words stand in a row at an index, and are no column's name or label.</summary>
    public bool Has(int index, params ReadOnlySpan<string> words)
    {
        for (var i = 0; i < words.Length; i++)
        {
            if (!this[index + i].Is(words[i]))
            {
                return false;
            }
        }

        return this[index].Kind != TokenKind.Word || !(this[index - 1].Is(".") || this[index - 1].Is("as"));
    }

    /// <summary>The index of the given words in a row, or <see cref="Length"/>.</summary>
    public int Find(params ReadOnlySpan<string> words)
    {
        var index = 0;
        while (index < Length && !Has(index, words))
        {
            index = After(index);
        }

        return index;
    }

    /// <summary>The index of the FROM that starts a clause, unlike that of IS DISTINCT FROM.</summary>
    public int FindFrom()
    {
        var index = Find("from");
        while (index < Length && this[index - 1].Is("distinct") && this[index - 2].IsAny("is", "not"))
        {
            index += 1 + From(index + 1).Find("from");
        }

        return index;
    }

    public List<Phrase> SplitAtCommas()
    {
        var parts = new List<Phrase>();
        for (var rest = this; !rest.IsEmpty;)
        {
            var comma = rest.Find(",");
            parts.Add(rest.Before(comma));
            rest = rest.From(comma + 1);
        }

        return parts;
    }

    /// <summary>The number of tokens in the dotted name at its start.</summary>
    public int NameLength()
    {
        var length = this[0].IsName ? 1 : 0;
        while (length > 0 && this[length].Is(".") && this[length + 1].IsName)
        {
            length += 2;
        }

        return length;
    }
}
