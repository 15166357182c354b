namespace BusinessDb.Generators.Emitting;

/// <summary>
/// Breaks a line of generated C# where a person would: after an arrow, between calls, between arguments, and between the
/// lines of a string. It knows only what the emitters write, so no verbatim, raw or interpolated string.
/// </summary>
internal static class LineBreaker
{
    public const int Width = 130;

    private const string Indent = "    ";

    /// <summary>The lines that stand for one, each with its indentation.</summary>
    public static IEnumerable<string> Break(string indent, string code)
    {
        if (Fits(indent, code) || code is "" or ['#', ..])
        {
            return [indent + code];
        }

        var line = new Line(indent, code, TopLevel(code));
        var lines = line.FindAll("//").Any()
            ? null
            : AfterAttribute(line) ?? AfterOperator(line) ?? BetweenCalls(line) ?? InBrackets(line) ?? InString(line)
                ?? AtBlank(line);
        return lines ?? [indent + code];
    }

    private static bool Fits(string indent, string code) => indent.Length + code.Length <= Width && !code.Contains("\\n");

    private static IEnumerable<string>? AfterAttribute(Line line) =>
        line.Code[0] == '[' && line.Top is [_, var close, ..] && line.FindAll("] ").Contains(close)
            ? [line.Indent + line.Before(close + 1), .. Break(line.Indent, line.From(close + 2))]
            : null;

    private static IEnumerable<string>? AfterOperator(Line line)
    {
        var at = line.FindAll(" => ").Concat(line.FindAll(" = ")).Concat(line.FindAll(" : ")).DefaultIfEmpty().Min();
        if (at == 0)
        {
            return null;
        }

        // A base list takes its colon along, and a collection is laid out by its brackets.
        var end = line.Code[at + 1] == ':' ? at : line.Code.IndexOf(' ', at + 1);
        return line.Code[end + 1] == '['
            ? null
            : [.. Break(line.Indent, line.Before(end)), .. Break(line.Deeper, line.From(end + 1))];
    }

    private static IEnumerable<string>? BetweenCalls(Line line)
    {
        var dots = line.FindAll(").").Select(static close => close + 1).ToList();
        return dots.Count == 0 ? null :
        [
            .. Break(line.Indent, line.Before(dots[0])),
            .. dots.Zip([.. dots.Skip(1), line.Code.Length], line.Between).SelectMany(call => Break(line.Deeper, call)),
        ];
    }

    private static IEnumerable<string>? InBrackets(Line line)
    {
        var (open, close) = line.Top.Zip(line.Top.Skip(1), static (open, close) => (open, close))
            .Where(pair => line.Code[pair.open] is '(' or '[')
            .OrderByDescending(static pair => pair.close - pair.open)
            .FirstOrDefault();
        if (close - open < 2)
        {
            return null;
        }

        var inside = line.Between(open + 1, close);
        var list = new Line(line.Deeper, inside, TopLevel(inside));
        List<int> starts = [0, .. list.FindAll(", ").Select(static comma => comma + 2)];
        var items = starts.Zip([.. starts.Skip(1), inside.Length], (start, end) => list.Between(start, end).TrimEnd()).ToList();
        if (line.Code[open] == '[' && open > 0 && line.Code[open - 1] == ' ')
        {
            items[items.Count - 1] += ",";
            return
            [
                line.Indent + line.Before(open - 1), line.Indent + "[", .. items.SelectMany(item => Break(line.Deeper, item)),
                line.Indent + line.From(close),
            ];
        }

        items[items.Count - 1] += line.From(close);
        return
        [
            .. Break(line.Indent, line.Before(open + 1)),
            .. Fits(line.Deeper, line.From(open + 1))
                ? [line.Deeper + line.From(open + 1)]
                : items.SelectMany(item => Break(line.Deeper, item)),
        ];
    }

    // Only a whole argument is split, since a sum binds less tightly than the literal did.
    private static IEnumerable<string>? InString(Line line)
    {
        if (line.FindAll("\"").ToList() is not [var open, var close]
            || !(open == 0 || line.Before(open).EndsWith(": ", StringComparison.Ordinal))
            || !line.From(close + 1).All(static c => c is ',' or ')' or ']' or ';'))
        {
            return null;
        }

        var (label, ending) = (line.Before(open), line.From(close + 1));
        var indent = open == 0 ? line.Indent : line.Deeper;
        var pieces = Pieces(line.Between(open + 1, close), room: Width - indent.Length - "+ \"\"".Length - ending.Length);
        return
        [
            .. open == 0 ? [] : new[] { line.Indent + label.TrimEnd() },
            .. pieces.Select((piece, i) => $"{indent}{(i == 0 ? "" : "+ ")}\"{piece}\"{(i == pieces.Count - 1 ? ending : "")}"),
        ];
    }

    // A piece ends with a line of the text, or else with the last blank that fits.
    private static List<string> Pieces(string escaped, int room)
    {
        var pieces = new List<string>();
        var (start, afterBlank) = (0, 0);
        for (var i = 0; i < escaped.Length;)
        {
            var endsLine = escaped[i] == '\\' && escaped[i + 1] == 'n';
            var isBlank = escaped[i] == ' ';
            i += escaped[i] == '\\' ? 2 : 1;
            if (i - start > room && afterBlank > start)
            {
                EndAt(afterBlank);
            }

            afterBlank = isBlank ? i : afterBlank;
            if (endsLine && i < escaped.Length)
            {
                EndAt(i);
            }
        }

        EndAt(escaped.Length);
        return pieces;

        void EndAt(int end)
        {
            pieces.Add(escaped.Substring(start, end - start));
            start = end;
        }
    }

    private static IEnumerable<string>? AtBlank(Line line)
    {
        var blanks = line.FindAll(" ").Where(at => at + 1 < line.Code.Length && line.Code[at + 1] != '=').ToList();
        var bars = line.FindAll(" | ").ToList();
        return (bars.Count > 0 ? bars : blanks).LastOrDefault(at => line.Indent.Length + at <= Width) is > 0 and var blank
            ? [line.Indent + line.Before(blank), .. Break(line.Deeper, line.From(blank + 1))]
            : null;
    }

    // The positions outside all brackets and literals. The outermost brackets and quotes themselves count.
    private static List<int> TopLevel(string code)
    {
        var positions = new List<int>(code.Length / 2);
        var (depth, quote) = (0, '\0');
        for (var i = 0; i < code.Length; i++)
        {
            var (c, wasInside) = (code[i], depth > 0 || quote != '\0');
            if (quote != '\0')
            {
                i += c == '\\' ? 1 : 0;
                quote = c == quote ? '\0' : quote;
            }
            else
            {
                var isOperator = i == 0 || code[i - 1] is ' ' or '=';
                quote = c is '"' or '\'' ? c : quote;
                depth += c is '(' or '[' or '{' || (c == '<' && !isOperator) ? 1
                    : depth > 0 && (c is ')' or ']' or '}' || (c == '>' && !isOperator)) ? -1
                    : 0;
            }

            if (!wasInside || (depth == 0 && quote == '\0'))
            {
                positions.Add(i);
            }
        }

        return positions;
    }

    private sealed record Line(string Indent, string Code, List<int> Top)
    {
        public string Deeper => Indent + LineBreaker.Indent;

        public string Before(int end) => Code.Substring(0, end);

        public string From(int start) => Code.Substring(start);

        public string Between(int start, int end) => Code.Substring(start, end - start);

        public IEnumerable<int> FindAll(string text) =>
            Top.Where(at => string.CompareOrdinal(Code, at, text, 0, text.Length) == 0);
    }
}
