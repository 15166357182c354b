using System.Collections;
using System.Runtime.CompilerServices;
using NpgsqlTypes;

namespace BusinessDb.Values;

/// <summary>Equality and copying, for the types whose own <c>Equals</c> or assignment would miss an edit.</summary>
internal static class ValueSemantics
{
    public static bool IsMutable<T>() =>
        typeof(T) == typeof(byte[]) || typeof(T) == typeof(BitArray) || typeof(T) == typeof(NpgsqlTsQuery)
        || typeof(T) == typeof(NpgsqlPath) || typeof(T) == typeof(NpgsqlPolygon);

    public static bool Same<T>(T left, T right) => (left, right) switch
    {
        (string a, string b) => a == b,
        // PostgreSQL keeps the scale: 1.50 says something that 1.5 does not.
        (decimal a, decimal b) => a == b && a.Scale == b.Scale,
        (double a, double b) => a.Equals(b) && (a != 0 || double.IsNegative(a) == double.IsNegative(b)),
        (float a, float b) => a.Equals(b) && (a != 0 || float.IsNegative(a) == float.IsNegative(b)),
        (DateTime a, DateTime b) => a == b && a.Kind == b.Kind,
        (NpgsqlRange<decimal> a, NpgsqlRange<decimal> b) =>
            a == b && Same(a.LowerBound, b.LowerBound) && Same(a.UpperBound, b.UpperBound),
        // Their own equality has a shape with a NaN differ from itself, and misses the sign of a zero.
        (NpgsqlPoint a, NpgsqlPoint b) => Same(a.X, b.X) && Same(a.Y, b.Y),
        (NpgsqlLSeg a, NpgsqlLSeg b) => Same(a.Start, b.Start) && Same(a.End, b.End),
        (NpgsqlBox a, NpgsqlBox b) => Same(a.UpperRight, b.UpperRight) && Same(a.LowerLeft, b.LowerLeft),
        (NpgsqlCircle a, NpgsqlCircle b) => Same(a.Center, b.Center) && Same(a.Radius, b.Radius),
        (NpgsqlLine a, NpgsqlLine b) => Same(a.A, b.A) && Same(a.B, b.B) && Same(a.C, b.C),
        (NpgsqlPolygon a, NpgsqlPolygon b) => SamePoints(a, b),
        (NpgsqlPath a, NpgsqlPath b) => a.Open == b.Open && SamePoints(a, b),
        (byte[] a, byte[] b) => a.AsSpan().SequenceEqual(b),
        (BitArray a, BitArray b) => a.Length == b.Length && !new BitArray(a).Xor(b).HasAnySet(),
        _ => EqualityComparer<T>.Default.Equals(left, right),
    };

    public static bool SameWhenStored<T>(T left, T right) => (left, right) switch
    {
        (decimal a, decimal b) => a == b,
        (NpgsqlRange<decimal> a, NpgsqlRange<decimal> b) => a == b,
        (DateTime a, DateTime b) => WithinAMicrosecond(a.Ticks, b.Ticks),
        (DateTimeOffset a, DateTimeOffset b) => WithinAMicrosecond(a.UtcTicks, b.UtcTicks),
        (TimeOnly a, TimeOnly b) => WithinAMicrosecond(a.Ticks, b.Ticks),
        (TimeSpan a, TimeSpan b) => WithinAMicrosecond(a.Ticks, b.Ticks),
        _ => Same(left, right),
    };

    public static T Copy<T>(T value) => value switch
    {
        byte[] bytes => (T)bytes.Clone(),
        BitArray bits => (T)bits.Clone(),
        NpgsqlPath path => As<NpgsqlPath, T>(new NpgsqlPath(path, path.Open)),
        NpgsqlPolygon polygon => As<NpgsqlPolygon, T>(new NpgsqlPolygon([.. polygon])),
        NpgsqlTsQuery query => (T)(object)CopyQuery(query),
        _ => value,
    };

    private static bool SamePoints(IList<NpgsqlPoint> left, IList<NpgsqlPoint> right) =>
        left.Count == right.Count && left.Zip(right, Same).All(static same => same);

    private static bool WithinAMicrosecond(long left, long right) =>
        Int128.Abs((Int128)left - right) < TimeSpan.TicksPerMicrosecond;

    private static TTo As<TFrom, TTo>(TFrom value) => Unsafe.As<TFrom, TTo>(ref value);

    private static NpgsqlTsQuery CopyQuery(NpgsqlTsQuery query) => query switch
    {
        NpgsqlTsQueryLexeme lexeme => new NpgsqlTsQueryLexeme(lexeme.Text, lexeme.Weights, lexeme.IsPrefixSearch),
        NpgsqlTsQueryNot not => new NpgsqlTsQueryNot(CopyQuery(not.Child)),
        NpgsqlTsQueryAnd and => new NpgsqlTsQueryAnd(CopyQuery(and.Left), CopyQuery(and.Right)),
        NpgsqlTsQueryOr or => new NpgsqlTsQueryOr(CopyQuery(or.Left), CopyQuery(or.Right)),
        NpgsqlTsQueryFollowedBy phrase =>
            new NpgsqlTsQueryFollowedBy(CopyQuery(phrase.Left), phrase.Distance, CopyQuery(phrase.Right)),
        _ => query,
    };
}
