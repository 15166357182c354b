using System.Globalization;
using System.Text;

namespace BusinessDb.Generators.Snapshots;

/// <summary>
/// A JSON value and the line where it starts. An analyzer can ship no library, so it reads JSON itself.
/// </summary>
internal sealed record Json(object? Value, int Line)
{
    private const int MaxDepth = 16;

    public string Text => Value as string ?? throw Damage("a string");

    public int Number => Value as int? ?? throw Damage("a whole number");

    public bool Flag => Value as bool? ?? throw Damage("true or false");

    public IReadOnlyList<Json> Items => Value as List<Json> ?? throw Damage("a list");

    public IReadOnlyDictionary<string, Json> Members => Value as Dictionary<string, Json> ?? throw Damage("an object");

    public Json this[string name] => Optional(name) ?? throw Damage($"an object with \"{name}\"");

    /// <exception cref="SnapshotException">The text is not JSON.</exception>
    public static Json Parse(string text)
    {
        var parser = new Parser(text);
        var value = parser.ReadValue(depth: 0);
        return parser.Peek() is null ? value : throw parser.Damage("the end of the file");
    }

    /// <summary>A string as JSON spells it.</summary>
    public static string Quote(string value)
    {
        var text = new StringBuilder("\"");
        foreach (var c in value)
        {
            _ = c switch
            {
                '"' or '\\' => text.Append('\\').Append(c),
                '\t' => text.Append("\\t"),
                < ' ' or '\uFEFF' or '\uFFFD' => text.Append(FormattableString.Invariant($"\\u{(int)c:x4}")),
                _ => text.Append(c),
            };
        }

        return text.Append('"').ToString();
    }

    public Json? Optional(string name) => Members.TryGetValue(name, out var member) ? member : null;

    public SnapshotException Damage(string expected) => SnapshotException.Damaged(Line, expected);

    private sealed class Parser(string text)
    {
        private int _at;
        private int _line = 1;

        public SnapshotException Damage(string expected) => SnapshotException.Damaged(_line, expected);

        public char? Peek()
        {
            for (; _at < text.Length && text[_at] is ' ' or '\t' or '\r' or '\n'; _at++)
            {
                _line += text[_at] == '\n' ? 1 : 0;
            }

            return _at < text.Length ? text[_at] : null;
        }

        public Json ReadValue(int depth)
        {
            var first = Peek();
            var line = _line;
            object? value = first switch
            {
                '{' when depth < MaxDepth => ReadObject(depth + 1),
                '[' when depth < MaxDepth => ReadList(depth + 1),
                '"' => ReadString(),
                _ => ReadWord(),
            };
            return new Json(value, line);
        }

        private Dictionary<string, Json> ReadObject(int depth)
        {
            var members = new Dictionary<string, Json>();
            ReadSeparated('}', () =>
            {
                var name = Peek() == '"' ? ReadString() : throw Damage("a name in quotes");
                members[name] = members.ContainsKey(name) ? throw Damage($"no second \"{name}\"")
                    : Take(':') ? ReadValue(depth)
                    : throw Damage("a colon");
            });
            return members;
        }

        private List<Json> ReadList(int depth)
        {
            var items = new List<Json>();
            ReadSeparated(']', () => items.Add(ReadValue(depth)));
            return items;
        }

        private void ReadSeparated(char close, Action readItem)
        {
            _at++;
            for (var isFirst = true; !Take(close); isFirst = false)
            {
                if (!isFirst && !Take(','))
                {
                    throw Damage($"a comma or {close}");
                }

                readItem();
            }
        }

        private string ReadString()
        {
            var value = new StringBuilder();
            _at++;
            for (var c = Next(); c != '"'; c = Next())
            {
                value.Append(c != '\\' ? c : Next() switch
                {
                    'u' when ushort.TryParse(
                        new string([Next(), Next(), Next(), Next()]),
                        NumberStyles.AllowHexSpecifier,
                        CultureInfo.InvariantCulture,
                        out var code) => (char)code,
                    var letter when "\"\\/bfnrt".IndexOf(letter) is >= 0 and var index => "\"\\/\b\f\n\r\t"[index],
                    _ => throw Damage("a valid escape"),
                });
            }

            return value.ToString();

            char Next() => _at < text.Length && text[_at] >= ' ' ? text[_at++] : throw Damage("a closing quote");
        }

        private object? ReadWord()
        {
            var start = _at;
            while (_at < text.Length && (char.IsLetterOrDigit(text[_at]) || text[_at] is '-' or '+' or '.'))
            {
                _at++;
            }

            return text.Substring(start, _at - start) switch
            {
                "true" => true,
                "false" => false,
                "null" => null,
                var word when int.TryParse(word, NumberStyles.Integer, CultureInfo.InvariantCulture, out var n) => n,
                var word when double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out var x) => x,
                _ => throw Damage("a value"),
            };
        }

        private bool Take(char wanted)
        {
            var isThere = Peek() == wanted;
            _at += isThere ? 1 : 0;
            return isThere;
        }
    }
}
