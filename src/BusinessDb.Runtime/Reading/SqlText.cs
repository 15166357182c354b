using System.Text;
using BusinessDb.CompilerServices;
using BusinessDb.Values;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>Puts a statement together from text, values and fragments.</summary>
/// <param name="caller">The class or method, for messages.</param>
/// <param name="owner">The class that says how an enum is sent, if there is one.</param>
/// <param name="capacity">About how long the text will be.</param>
/// <param name="earlierParameters">How many parameters the text has of its own.</param>
internal sealed class SqlText(string caller, BusinessClass? owner, int capacity, int earlierParameters = 0)
{
    private readonly StringBuilder _text = new(capacity);
    private List<Range>? _fragments;
    private Dictionary<Hole, int>? _numbers;

    public string Caller => caller;

    public List<NpgsqlParameter> Parameters { get; } = [];

    public static string NameOf(BusinessField field) => $"\"{field.ColumnName.Replace("\"", "\"\"")}\"";

    public static ArgumentNullException NullFragment(string subject) => new(
        paramName: null,
        $"{subject} is a null SqlFragment. For a condition that may be absent, pass SqlFragment.And(condition), which is " +
        "TRUE without it.");

    public void Append(ReadOnlySpan<char> text) => _text.Append(text);

    public void AppendHole<T>(T value)
    {
        switch (value)
        {
            case BusinessField field:
                _text.Append(NameOf(field));
                break;
            case SqlFragment fragment:
                Append(fragment);
                break;
            case null when typeof(T) == typeof(SqlFragment):
                throw NullFragment($"A hole of {caller}");
            default:
                AppendParameter(Add(value, static (value, owner) => Sequences.ParameterFor(value, owner), owner));
                break;
        }
    }

    public void Append(SqlFragment fragment)
    {
        var sender = owner ?? fragment.Parts.OfType<BusinessField>().FirstOrDefault()?.Class;
        var starts = new Stack<int>();
        var mayEndInComment = false;
        foreach (var part in fragment.Parts)
        {
            switch (part)
            {
                case string text:
                    _text.Append(text);
                    mayEndInComment |= text.Contains("--", StringComparison.Ordinal);
                    break;
                case Hole hole:
                    AppendParameter(NumberOf(hole, sender));
                    break;
                case SqlFragment.Edge.Start:
                    starts.Push(_text.Append(' ').Length);
                    break;
                case SqlFragment.Edge.End:
                    // A comment at its end must not swallow the condition that follows it.
                    (_fragments ??= []).Add(starts.Pop().._text.Append(mayEndInComment ? '\n' : ' ').Length);
                    mayEndInComment = false;
                    break;
                default:
                    _text.Append(NameOf((BusinessField)part));
                    break;
            }
        }
    }

    public override string ToString() => _fragments is null ? _text.ToString() : Operands.Enclose(_text.ToString(), _fragments);

    // A fragment that is used twice has the same parameters twice, or GROUP BY would not know it from the select list.
    private int NumberOf(Hole hole, BusinessClass? sender)
    {
        _numbers ??= [];
        if (!_numbers.TryGetValue(hole, out var number))
        {
            _numbers[hole] = number = Add(hole, static (hole, owner) => hole.ToParameter(owner), sender);
        }

        return number;
    }

    private int Add<T>(T value, Func<T, BusinessClass?, NpgsqlParameter> send, BusinessClass? sender)
    {
        var number = earlierParameters + Parameters.Count + 1;
        try
        {
            Parameters.Add(send(value, sender));
            return number;
        }
        catch (ValueException error)
        {
            throw ValueException.Unwritable($"Value {number} of {caller}", error);
        }
    }

    // Without the spaces, "LIMIT{n}" would be one name.
    private void AppendParameter(int number) => _text.Append(" $").Append(number).Append(' ');
}
