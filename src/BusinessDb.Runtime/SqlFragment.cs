using System.Diagnostics.CodeAnalysis;
using BusinessDb.Reading;

namespace BusinessDb;

/// <summary>
/// A piece of SQL with its values, to be put in a hole of a query or passed to a SQL method. It never changes, so it can be
/// used many times and from many threads. Only what the source code says becomes SQL text, never a string made at run time.
/// </summary>
public sealed class SqlFragment
{
    private static readonly SqlFragment True = new(["TRUE"]);
    private static readonly SqlFragment False = new(["FALSE"]);

    // Nested fragments are taken apart at once, so that no depth of nesting can overflow the stack.
    internal SqlFragment(ReadOnlySpan<object> parts)
    {
        List<object> flat = [Edge.Start];
        foreach (var part in parts)
        {
            flat.AddRange(part is SqlFragment nested ? nested.Parts : [part]);
        }

        Parts = [.. flat, Edge.End];
    }

    /// <summary>Where a fragment starts or ends.</summary>
    internal enum Edge
    {
        Start,
        End,
    }

    /// <summary>Each is SQL text, a <see cref="BusinessField"/>, a <see cref="Hole"/> or an <see cref="Edge"/>.</summary>
    internal object[] Parts { get; }

    /// <summary>Makes a fragment. A hole is a value, a column's name if it is a <c>Fields.X</c>, or another fragment.</summary>
    /// <param name="sql">The SQL, written as <c>$"…"</c>.</param>
    public static SqlFragment Of([StringSyntax("sql")] InterpolatedFragment sql) => sql.ToFragment();

    /// <summary>The condition that all parts hold. With none, it is <c>TRUE</c>.</summary>
    /// <param name="parts">Conditions. Nulls are passed over.</param>
    public static SqlFragment And(params IEnumerable<SqlFragment?> parts) => Join("(", parts, ") AND (", ")") ?? True;

    /// <summary>The condition that any part holds. With none, it is <c>FALSE</c>.</summary>
    /// <param name="parts">Conditions. Nulls are passed over.</param>
    public static SqlFragment Or(params IEnumerable<SqlFragment?> parts) => Join("(", parts, ") OR (", ")") ?? False;

    /// <summary>The parts with commas between them, as for <c>ORDER BY</c>.</summary>
    /// <param name="parts">At least one fragment. Nulls are passed over.</param>
    /// <exception cref="ArgumentException">There is no part.</exception>
    public static SqlFragment List(params IEnumerable<SqlFragment?> parts) =>
        Join("", parts, ",", "") ?? throw new ArgumentException(
            "SQL has no empty list. Pass at least one fragment: for a sort order, end with the key's Ascending.", nameof(parts));

    /// <summary>The SQL, with <c>?</c> in place of each value. It holds no value, so it is safe to log.</summary>
    public override string ToString() =>
        string.Concat(Parts.Select(part => part switch
        {
            string text => text,
            BusinessField field => SqlText.NameOf(field),
            Hole => "?",
            _ => "",
        }));

    private static SqlFragment? Join(string before, IEnumerable<SqlFragment?> parts, string between, string after)
    {
        ArgumentNullException.ThrowIfNull(parts);
        object[] joined = [.. parts.OfType<SqlFragment>().SelectMany(part => new object[] { between, part })];
        return joined.Length == 0 ? null : new([before, .. joined.AsSpan(1), after]);
    }
}
