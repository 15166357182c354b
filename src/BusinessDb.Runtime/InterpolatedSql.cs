using System.ComponentModel;
using System.Runtime.CompilerServices;
using System.Text;
using BusinessDb.CompilerServices;
using BusinessDb.Reading;
using BusinessDb.Values;
using Npgsql;

namespace BusinessDb;

/// <summary>
/// A query written as <c>$"… {value}"</c>. A hole becomes a parameter, never text; a hole that is a <c>Fields.X</c>
/// becomes its quoted column name.
/// </summary>
/// <typeparam name="T">The class whose objects the query returns.</typeparam>
[InterpolatedStringHandler]
public readonly struct InterpolatedSql<T>
    where T : BusinessObject, IBusinessObject<T>
{
    private readonly StringBuilder _text;
    private readonly List<NpgsqlParameter> _parameters;

    /// <summary>Called by the compiler.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public InterpolatedSql(int literalLength, int formattedCount)
    {
        _text = new(literalLength + (4 * formattedCount));
        _parameters = new(formattedCount);
    }

    private static string Caller => $"{T.Class.Name}.QueryAsync";

    /// <summary>Called by the compiler.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AppendLiteral(string text) => _text.Append(text);

    /// <summary>Called by the compiler.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AppendFormatted<TValue>(TValue value)
    {
        if (value is BusinessField field)
        {
            _text.Append('"').Append(field.ColumnName.Replace("\"", "\"\"")).Append('"');
            return;
        }

        try
        {
            _parameters.Add(HoleParameters.For(value, T.Class));
        }
        catch (ValueException error)
        {
            throw ValueException.Unwritable($"Value {_parameters.Count + 1} of {Caller}", error);
        }

        // Without the spaces, "LIMIT{n}" would be one name.
        _text.Append(" $").Append(_parameters.Count).Append(' ');
    }

    internal SqlCall ToCall()
    {
        var call = new SqlCall(Caller, _text?.ToString() ?? throw new ArgumentException("Pass the query as $\"…\"."));
        _parameters.ForEach(parameter => call.Add(parameter));
        return call;
    }
}
