using System.Text;

namespace BusinessDb.Tool.ParseTrees;

/// <summary>
/// Reads the text form of a parse tree: <c>{TAG :field value :list (item item) :absent &lt;&gt;}</c>.
/// </summary>
internal sealed class NodeReader
{
    private readonly string _text;
    private int _at;

    private NodeReader(string text) => _text = text;

    /// <summary>The tree, or the first of a list of trees. Null if the text is not in a form that we know.</summary>
    public static Node? Read(string text)
    {
        try
        {
            var value = new NodeReader(text).Value();
            return (value is List<object?> list ? list.FirstOrDefault() : value) as Node;
        }
        catch (FormatException)
        {
            return null;
        }
    }

    private object? Value() => Peek() switch
    {
        '{' => Node(),
        '(' => List(),
        _ => Word(),
    };

    private Node Node()
    {
        _at++;
        var kind = Word() ?? throw new FormatException("A node has no tag.");
        var fields = new Dictionary<string, object?>(StringComparer.Ordinal);
        while (Peek() != '}')
        {
            var name = Word() is [':', .. var rest] ? rest : throw new FormatException("A field has no name.");
            var value = Value();

            // The bytes of a constant follow its length as further words.
            if (Peek() is not (':' or '}'))
            {
                var words = new StringBuilder(value as string);
                while (Peek() is not (':' or '}'))
                {
                    words.Append(' ').Append(Value());
                }

                value = words.ToString();
            }

            fields[name] = value;
        }

        _at++;
        return new Node(kind, fields);
    }

    private List<object?> List()
    {
        _at++;
        var items = new List<object?>();
        while (Peek() != ')')
        {
            items.Add(Value());
        }

        _at++;
        return items;
    }

    private string? Word()
    {
        Peek();
        var start = _at;
        var word = new StringBuilder();
        for (; _at < _text.Length && !IsSpace(_text[_at]) && _text[_at] is not ('(' or ')' or '{' or '}'); _at++)
        {
            if (_text[_at] == '\\' && _at + 1 < _text.Length)
            {
                _at++;
            }

            // The server wraps long lines by turning a space into a line break, an escaped space too.
            word.Append(_text[_at] == '\n' ? ' ' : _text[_at]);
        }

        return _text.AsSpan(start, _at - start) switch
        {
            "" => throw new FormatException("A bracket is out of place."),
            "<>" => null,
            _ => word.ToString(),
        };
    }

    private char Peek()
    {
        while (_at < _text.Length && IsSpace(_text[_at]))
        {
            _at++;
        }

        return _at < _text.Length ? _text[_at] : throw new FormatException("The tree ends too early.");
    }

    private static bool IsSpace(char c) => c is ' ' or '\n' or '\t';
}
