using System.ComponentModel;
using System.Runtime.CompilerServices;
using BusinessDb.Reading;

namespace BusinessDb;

/// <summary>What <see cref="SqlFragment.Of"/> takes: SQL written as <c>$"… {value}"</c>.</summary>
[InterpolatedStringHandler]
public readonly struct InterpolatedFragment
{
    private readonly List<object> _parts;

    /// <summary>Called by the compiler.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public InterpolatedFragment(int literalLength, int formattedCount) =>
        _parts = new(formattedCount + Math.Min(literalLength, formattedCount + 1));

    /// <summary>Called by the compiler.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AppendLiteral(string text) => _parts.Add(text);

    /// <summary>Called by the compiler.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public void AppendFormatted<TValue>(TValue value) => _parts.Add(value switch
    {
        SqlFragment or BusinessField => value,
        null when typeof(TValue) == typeof(SqlFragment) => throw SqlText.NullFragment("A hole of SqlFragment.Of"),
        _ => Hole.Of(value),
    });

    internal SqlFragment ToFragment() => new([.. _parts ?? throw new ArgumentException("Pass the SQL as $\"…\".")]);
}
