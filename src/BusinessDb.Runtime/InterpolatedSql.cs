using System.ComponentModel;
using System.Runtime.CompilerServices;
using BusinessDb.CompilerServices;
using BusinessDb.Reading;

namespace BusinessDb;

/// <summary>
/// A query written as <c>$"… {value}"</c>. A hole becomes a parameter, never text; a hole that is a <c>Fields.X</c>
/// becomes its quoted column name, and a <see cref="SqlFragment"/> is spliced in.
/// </summary>
/// <typeparam name="T">The class whose objects the query returns.</typeparam>
[InterpolatedStringHandler]
public readonly struct InterpolatedSql<T>
    where T : BusinessObject, IBusinessObject<T>
{
    private readonly SqlText _text;

    /// <summary>Called by the compiler.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public InterpolatedSql(int literalLength, int formattedCount) =>
        _text = new($"{T.Class.Name}.QueryAsync", T.Class, literalLength + (4 * formattedCount));

    /// <summary>Called by the compiler.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AppendLiteral(string text) => _text.Append(text);

    /// <summary>Called by the compiler.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AppendFormatted<TValue>(TValue value) => _text.AppendHole(value);

    internal SqlCall ToCall()
    {
        var call = new SqlCall(_text?.Caller ?? throw new ArgumentException("Pass the query as $\"…\"."), _text.ToString());
        _text.Parameters.ForEach(parameter => call.Add(parameter));
        return call;
    }
}
