using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Sql;

/// <summary>
/// Splits text into tokens as PostgreSQL does with <c>standard_conforming_strings</c> on, except that
/// <c>@name</c> is a parameter. Any text can be split: what is wrong with it is for the rules to say.
/// </summary>
internal sealed class SqlLexer
{
    private readonly string _text;
    private readonly Func<string, bool> _isParameterName;
    private int _position;

    private SqlLexer(string text, Func<string, bool> isParameterName) =>
        (_text, _isParameterName) = (text, isParameterName);

    /// <summary>Gives every token, comments included.</summary>
    /// <param name="text">The SQL.</param>
    /// <param name="isParameterName">
    /// Decides whether <c>&lt;@x</c> is "less than parameter x" or "contained in column x".
    /// </param>
    public static List<Token> Lex(string text, Func<string, bool> isParameterName)
    {
        var lexer = new SqlLexer(text, isParameterName);
        var tokens = new List<Token>();
        while ((lexer._position = lexer.Skip(lexer._position, IsSpace)) < text.Length)
        {
            var token = lexer.Next();
            tokens.Add(token);
            lexer._position = token.Span.End;
        }

        return tokens;
    }

    public static bool IsWordPart(char c) => IsNamePart(c) || c == '$';

    private static bool IsNameStart(char c) => c is >= 'a' and <= 'z' or >= 'A' and <= 'Z' or '_' or >= '\u0080';

    private static bool IsNamePart(char c) => IsNameStart(c) || IsDigit(c);

    private static bool IsDigit(char c) => c is >= '0' and <= '9';

    private static bool IsSpace(char c) => c is ' ' or '\t' or '\n' or '\r' or '\f' or '\v';

    private static bool IsWithinLine(char c) => c is not ('\n' or '\r');

    private static bool IsOperatorPart(char c) => "+-*/<>=~!@#%^&|`?".IndexOf(c) >= 0;

    private Token Next() => (At(_position), At(_position + 1)) switch
    {
        ('-', '-') => Take(TokenKind.Comment, Skip(_position, IsWithinLine)),
        ('/', '*') => BlockComment(),
        ('\'', _) => Quoted(TokenKind.String, _position),
        ('"', _) => Quoted(TokenKind.QuotedName, _position),
        ('e' or 'E', '\'') => Quoted(TokenKind.String, _position + 1, hasBackslashEscapes: true),
        ('b' or 'B' or 'x' or 'X' or 'n' or 'N', '\'') => Quoted(TokenKind.String, _position + 1),
        ('u' or 'U', '&') when At(_position + 2) == '\'' => Quoted(TokenKind.String, _position + 2),
        ('u' or 'U', '&') when At(_position + 2) == '"' => Quoted(TokenKind.QuotedName, _position + 2),
        ('$', var next) when IsDigit(next) => Take(TokenKind.Positional, Skip(_position + 1, IsDigit)),
        ('$', _) => DollarQuoted(),
        ('@', var next) when IsNameStart(next) => Parameter(),
        (':', ':' or '=') => Take(TokenKind.Punctuation, _position + 2),
        var (first, _) when IsNameStart(first) => Word(),
        var (first, next) when IsDigit(first) || (first == '.' && IsDigit(next)) => Number(),
        var (first, _) when IsOperatorPart(first) => Operator(),
        _ => Take(TokenKind.Punctuation, _position + 1),
    };

    private Token Word()
    {
        // PostgreSQL folds only the ASCII letters of a name in UTF-8.
        var word = Take(TokenKind.Word, Skip(_position, IsWordPart));
        var letters = word.Value.ToCharArray();
        for (var i = 0; i < letters.Length; i++)
        {
            letters[i] = letters[i] is >= 'A' and <= 'Z' ? char.ToLowerInvariant(letters[i]) : letters[i];
        }

        return word with { Value = new string(letters) };
    }

    private Token Parameter()
    {
        var parameter = Take(TokenKind.Parameter, Skip(_position + 1, IsNamePart));
        return parameter with { Value = parameter.Value.Substring(1) };
    }

    // The letters are those of exponents and of hexadecimal, octal and binary numbers.
    private Token Number() => Take(TokenKind.Number, Skip(_position, static c => IsNamePart(c) || c == '.'));

    private Token Operator()
    {
        var end = _position + 1;
        while (IsOperatorPart(At(end)) && (At(end), At(end + 1)) is not (('-', '-') or ('/', '*')))
        {
            end++;
        }

        if (At(end - 1) == '@' && IsNameStart(At(end)) && EndsInParameter(end))
        {
            end--;
        }

        // An operator may end in a sign only if it has a character that standard SQL lacks, so "=-1" is "= -1".
        if (Between(_position, end).All(static c => c is '+' or '-' or '*' or '/' or '<' or '>' or '='))
        {
            while (end > _position + 1 && At(end - 1) is '+' or '-')
            {
                end--;
            }
        }

        return Take(TokenKind.Operator, end);
    }

    private bool EndsInParameter(int nameStart)
    {
        var nameEnd = Skip(nameStart, IsNamePart);
        return Between(_position, nameStart) switch
        {
            "@@" or "@-@" => false,
            "<@" or "^@" or "@@@" =>
                At(nameEnd) is not ('(' or '.' or '\'') && _isParameterName(Between(nameStart, nameEnd)),
            _ => true,
        };
    }

    private Token Quoted(TokenKind kind, int opening, bool hasBackslashEscapes = false)
    {
        var quote = _text[opening];
        for (var i = opening + 1; i < _text.Length; i++)
        {
            if ((hasBackslashEscapes && _text[i] == '\\') || (_text[i] == quote && At(i + 1) == quote))
            {
                i++;
            }
            else if (_text[i] == quote && hasBackslashEscapes && Continuation(i + 1) is { } reopening)
            {
                i = reopening;
            }
            else if (_text[i] == quote)
            {
                var body = Between(opening + 1, i);
                var value = kind == TokenKind.QuotedName ? body.Replace("\"\"", "\"") : body;
                return new Token(kind, TextSpan.FromBounds(_position, i + 1), value);
            }
        }

        return Unclosed(kind);
    }

    // A string that goes on after a line break keeps the escapes of its first part.
    private int? Continuation(int from)
    {
        var next = Skip(from, IsSpace);
        while (At(next) == '-' && At(next + 1) == '-')
        {
            next = Skip(Skip(next, IsWithinLine), IsSpace);
        }

        return At(next) == '\'' && Skip(from, IsWithinLine) < next ? next : null;
    }

    private Token DollarQuoted()
    {
        var tagEnd = Skip(_position + 1, IsNamePart);
        if (At(tagEnd) != '$')
        {
            return Take(TokenKind.Punctuation, _position + 1);
        }

        var tag = Between(_position, tagEnd + 1);
        var closing = _text.IndexOf(tag, tagEnd + 1, StringComparison.Ordinal);
        return closing < 0
            ? Unclosed(TokenKind.String)
            : Take(TokenKind.String, closing + tag.Length) with { Value = Between(tagEnd + 1, closing) };
    }

    private Token BlockComment()
    {
        var depth = 0;
        for (var i = _position; i < _text.Length; i++)
        {
            if ((_text[i], At(i + 1)) is ('/', '*') or ('*', '/'))
            {
                depth += _text[i++] == '/' ? 1 : -1;
                if (depth == 0)
                {
                    return Take(TokenKind.Comment, i + 1);
                }
            }
        }

        return Unclosed(TokenKind.Comment);
    }

    private Token Unclosed(TokenKind kind) => Take(kind, _text.Length) with { IsUnclosed = true };

    private Token Take(TokenKind kind, int end) =>
        new(kind, TextSpan.FromBounds(_position, end), Between(_position, end));

    private string Between(int start, int end) => _text.Substring(start, end - start);

    private char At(int index) => index < _text.Length ? _text[index] : '\0';

    private int Skip(int index, Func<char, bool> accepts)
    {
        while (index < _text.Length && accepts(_text[index]))
        {
            index++;
        }

        return index;
    }
}
