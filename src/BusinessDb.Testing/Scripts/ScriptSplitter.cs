using System.Text.RegularExpressions;

namespace BusinessDb.Testing.Scripts;

/// <summary>
/// Cuts a script into statements where <c>psql</c> would: at each semicolon outside quotes, comments, parentheses and
/// <c>BEGIN ATOMIC</c> bodies.
/// </summary>
internal sealed partial class ScriptSplitter
{
    private readonly string _text;
    private readonly List<ScriptStatement> _statements = [];
    private List<string> _words = [];
    private int _position;
    private int? _start;
    private int _parentheses;
    private int _blocks;
    private (int Position, int Line) _counted = (0, 1);

    private ScriptSplitter(string text) => _text = text;

    private ReadOnlySpan<char> Rest => _text.AsSpan(_position);

    /// <exception cref="ScriptException">The script holds something that only <c>psql</c> can run.</exception>
    public static IReadOnlyList<ScriptStatement> Split(string script)
    {
        var splitter = new ScriptSplitter(script);
        while (!splitter.Rest.IsEmpty)
        {
            splitter.ReadNext();
        }

        splitter.EndStatement(splitter._text.Length);
        return splitter._statements;
    }

    private void ReadNext()
    {
        // Files that were joined keep their byte-order marks, between statements.
        if (Rest[0] is ' ' or '\t' or '\r' or '\n' or '\f' or '\v' or '\uFEFF')
        {
            _position++;
        }
        else if (Rest.StartsWith("--"))
        {
            ReadLine();
        }
        else if (Rest.StartsWith("/*"))
        {
            SkipBlockComment();
        }
        else if (Rest[0] == '\\')
        {
            SkipPsqlCommand();
        }
        else if (Rest[0] == ';' && _parentheses == 0 && _blocks == 0)
        {
            EndStatement(_position++);
        }
        else
        {
            _start ??= _position;
            ReadToken();
        }
    }

    private void ReadToken()
    {
        var token = Token().Match(_text, _position);
        _position += token.Length;
        if (token.Groups["dollar"].Success)
        {
            var close = _text.IndexOf(token.Value, _position, StringComparison.Ordinal);
            _position = close < 0 ? _text.Length : close + token.Length;
        }
        else if (token.Groups["word"].Success && _parentheses == 0)
        {
            AddWord(token.Value.ToUpperInvariant());
        }
        else if (token.ValueSpan is "(" or ")")
        {
            _parentheses = Math.Max(0, _parentheses + (token.ValueSpan is "(" ? 1 : -1));
        }
    }

    private void AddWord(string word)
    {
        // After AS, a reserved word is only a column's label.
        var inBody = _blocks > 0 && _words is not [.., "AS"];
        var opensBody = word == "ATOMIC" && _words
            is ["CREATE", "FUNCTION" or "PROCEDURE", .., "BEGIN"]
            or ["CREATE", "OR", "REPLACE", "FUNCTION" or "PROCEDURE", .., "BEGIN"];
        if (opensBody || (inBody && word == "CASE"))
        {
            _blocks++;
        }
        else if (inBody && word == "END")
        {
            _blocks--;
        }

        _words.Add(word);
    }

    private void EndStatement(int end)
    {
        if (_start is not { } start)
        {
            return;
        }

        var statement = new ScriptStatement(_text[start..end], LineAt(start), _words);
        var readsRows = _words is ["COPY", ..] && _words.Zip(_words.Skip(1)).Contains(("FROM", "STDIN"));
        _statements.Add(readsRows ? statement with { CopyRows = ReadCopyRows(statement.Line) } : statement);
        (_start, _words) = (null, []);
    }

    private string ReadCopyRows(int line)
    {
        if (ReadLine().TrimStart() is not ("" or ['-', '-', ..]))
        {
            throw new ScriptException(line, "The rows of this COPY must begin on the next line. Move what follows it.");
        }

        var start = _position;
        while (!Rest.IsEmpty)
        {
            var end = _position;
            if (ReadLine() is @"\.")
            {
                return _text[start..end];
            }
        }

        throw new ScriptException(line, @"The rows of this COPY never end. Close them with a line that holds only \.");
    }

    private void SkipBlockComment()
    {
        var start = _position;
        var depth = 0;
        do
        {
            if (Rest.IsEmpty)
            {
                throw new ScriptException(LineAt(start), "This comment never ends. Close it with */.");
            }

            var change = Rest.StartsWith("/*") ? 1 : Rest.StartsWith("*/") ? -1 : 0;
            depth += change;
            _position += change == 0 ? 1 : 2;
        }
        while (depth > 0);
    }

    private void SkipPsqlCommand()
    {
        var start = _position;
        var command = ReadLine().ToString();
        if (_start is not null || !NeedlessPsqlCommand().IsMatch(command))
        {
            throw new ScriptException(
                LineAt(start), $"{command.Split(' ')[0]} is a command of psql, not SQL. Remove it or write it as SQL.");
        }
    }

    private ReadOnlySpan<char> ReadLine()
    {
        var line = Rest.IndexOfAny('\r', '\n') is >= 0 and var length ? Rest[..length] : Rest;
        _position += line.Length;
        _position += Rest.StartsWith("\r\n") ? 2 : Math.Min(1, Rest.Length);
        return line;
    }

    // Positions are asked for in rising order, so no part of a long script is counted twice.
    private int LineAt(int position)
    {
        _counted = (position, _counted.Line + _text.AsSpan(_counted.Position..position).Count('\n'));
        return _counted.Line;
    }

    // An unclosed quote takes the rest of the script, and PostgreSQL reports it.
    [GeneratedRegex("""
        \G(?: [eE]' (?> [^'\\]+ | \\. | '' | '[ \t]*[\r\n]\s*' )* '?
            | ' [^']* '?
            | " [^"]* "?
            | (?<dollar> \$ (?: [A-Za-z_\u0080-\uFFFF] [A-Za-z0-9_\u0080-\uFFFF]* )? \$ )
            | (?<word> [A-Za-z_\u0080-\uFFFF] [A-Za-z0-9_$\u0080-\uFFFF]* )
            | \. [A-Za-z_] [A-Za-z0-9_$\u0080-\uFFFF]*
            | . )
        """, RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex Token();

    // pg_dump writes the first two. The third asks for what happens anyway.
    [GeneratedRegex(@"^\\(restrict \w+|unrestrict \w+|set ON_ERROR_STOP (?i:on|1|true))\s*$")]
    private static partial Regex NeedlessPsqlCommand();
}
