using System.Numerics;
using BusinessDb.CompilerServices;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Values;

/// <summary>
/// To Npgsql, .NET's first and last dates are the infinities. It reads the real 0001-01-01 and 9999-12-31 as the same values,
/// so only PostgreSQL's own count of days or microseconds since 2000 tells them apart.
/// </summary>
internal static class CalendarEnds
{
    private static readonly DateTime Epoch = new(2000, 1, 1);

    private static readonly bool AreInfinite =
        !(AppContext.TryGetSwitch("Npgsql.DisableDateTimeInfinityConversions", out var disabled) && disabled);

    public static bool Concern<T>() => AreInfinite && (
        typeof(T) == typeof(DateOnly) || typeof(T) == typeof(DateTime) || typeof(T) == typeof(DateTimeOffset) || IsRange<T>());

    /// <summary>Whether a point in time, or a bound of a range, is one of the ends.</summary>
    public static bool AreIn<T>(T value) => value switch
    {
        DateOnly date => date == DateOnly.MinValue || date == DateOnly.MaxValue,
        DateTime time => time == DateTime.MinValue || time == DateTime.MaxValue,
        DateTimeOffset time => AreIn(time.UtcDateTime),
        NpgsqlRange<DateOnly> range => AreInBounds(range),
        NpgsqlRange<DateTime> range => AreInBounds(range),
        NpgsqlRange<DateTimeOffset> range => AreInBounds(range),
        _ => false,
    };

    /// <summary>A map that sends the ends as the column held them. Null if it held only infinities.</summary>
    public static ValueMap<T>? Recall<T>(ValueMap<T> map, Cell cell, Layout layout)
    {
        var (first, last) = cell.Type switch
        {
            _ when cell.Reader is not NpgsqlDataReader => ([], []),
            ColumnType.Date => RealEnds<T, int>(
                cell, layout, Days(DateTime.MinValue), EndsWithADay<T>() ? Days(DateTime.MaxValue) : int.MaxValue),
            ColumnType.Timestamp or ColumnType.TimestampTz =>
                RealEnds<T, long>(cell, layout, Microseconds(DateTime.MinValue), long.MaxValue),
            _ => ([], []),
        };
        return first.Contains(true) || last.Contains(true) ? new RealEndsMap<T>(map, first, last) : null;
    }

    /// <summary>The same parameter with real dates for its ends. Null if it has none.</summary>
    public static NpgsqlParameter? AsRealDates(NpgsqlParameter parameter) =>
        AreInfinite && AreIn(parameter.Value) ? Rewritten(parameter, [true], [true]) : null;

    private static bool IsRange<T>() => typeof(T) == typeof(NpgsqlRange<DateOnly>)
        || typeof(T) == typeof(NpgsqlRange<DateTime>) || typeof(T) == typeof(NpgsqlRange<DateTimeOffset>);

    // A DateTime's last day begins before its MaxValue, and so is never taken for infinity.
    private static bool EndsWithADay<T>() => typeof(T) == typeof(DateOnly) || typeof(T) == typeof(NpgsqlRange<DateOnly>);

    private static bool AreInBounds<T>(NpgsqlRange<T> range) => Bounds(range).Any(AreIn);

    private static IEnumerable<T> Bounds<T>(NpgsqlRange<T> range) =>
    [
        .. range.IsEmpty || range.LowerBoundInfinite ? [] : new[] { range.LowerBound! },
        .. range.IsEmpty || range.UpperBoundInfinite ? [] : new[] { range.UpperBound! },
    ];

    private static int Days(DateTime time) => (time.Date - Epoch).Days;

    private static long Microseconds(DateTime time) => (time - Epoch).Ticks / TimeSpan.TicksPerMicrosecond;

    /// <summary>For each time that the column's value has one of the ends, in order, whether that is the real date.</summary>
    private static (bool[] First, bool[] Last) RealEnds<T, TCount>(Cell cell, Layout layout, TCount first, TCount last)
        where TCount : struct, IBinaryInteger<TCount>, IMinMaxValue<TCount>
    {
        var counts = BinaryCells
            .ReadAll(cell, layout, static bytes => IsRange<T>() ? Bounds(BinaryCells.ParseRange(bytes, Count)) : [Count(bytes)])
            .SelectMany(static element => element.HasValue ? element.Value : [])
            .ToList();
        return (Reality(first, TCount.MinValue), Reality(last, TCount.MaxValue));

        static TCount Count(ReadOnlySpan<byte> bytes) => TCount.ReadBigEndian(bytes, isUnsigned: false);

        bool[] Reality(TCount real, TCount infinity) =>
            [.. counts.Where(count => count == real || count == infinity).Select(count => count != infinity)];
    }

    private static NpgsqlParameter Rewritten(NpgsqlParameter parameter, bool[] first, bool[] last)
    {
        var type = SqlType.Of(parameter);
        var (firsts, lasts) = (0, 0);

        // Of a DateTime that goes as a date Npgsql sends the day, and a tick after midnight is no longer its MinValue.
        return type.Name.StartsWith("date", StringComparison.Ordinal) || IsOfDates(parameter.Value)
            ? Retyped(type, parameter.Value!, point => Exact(point, DateTime.MinValue, DateTime.MaxValue, AfterMidnight))
            : Retyped(type, parameter.Value!, point => Exact(point, long.MinValue, long.MaxValue, Microseconds));

        static DateTime AfterMidnight(DateTime time) => time.Date.AddTicks(1);

        TExact Exact<TExact>(object point, TExact least, TExact greatest, Func<DateTime, TExact> real)
        {
            var time = point switch
            {
                DateOnly date => date.ToDateTime(TimeOnly.MinValue),
                DateTimeOffset instant => instant.UtcDateTime,
                _ => (DateTime)point,
            };
            return !AreIn(point) ? real(time)
                : time == DateTime.MinValue ? (IsReal(first, firsts++) ? real(time) : least)
                : point is DateOnly && IsReal(last, lasts++) ? real(time)
                : greatest;
        }

        // An end that an edit has added is taken to mean what the one before it does.
        static bool IsReal(bool[] read, int index) => read.Length > 0 && read[Math.Min(index, read.Length - 1)];
    }

    // A domain's name does not tell.
    private static bool IsOfDates(object? value) => value is DateOnly or NpgsqlRange<DateOnly>
        || (value is Array array && array.Cast<object?>().Any(IsOfDates));

    private static NpgsqlParameter Retyped<TExact>(SqlType type, object value, Func<object, TExact> exact)
        where TExact : struct
    {
        if (value is not Array array)
        {
            return Range(value) is { } range ? type.Parameter(range) : type.Parameter(exact(value));
        }

        object?[] items = [.. array.Cast<object?>()];
        return items.Any(static item => item is DateOnly or DateTime or DateTimeOffset)
            ? StructMap<TExact>.WriteElementsAs(type, Array.ConvertAll(items, item => item is null ? default : Of(exact(item))))
            : StructMap<NpgsqlRange<TExact>>.WriteElementsAs(
                type, Array.ConvertAll(items, item => Range(item) is { } range ? Of(range) : default));

        static Element<T> Of<T>(T value) => new(value);

        NpgsqlRange<TExact>? Range(object? item) => item switch
        {
            NpgsqlRange<DateOnly> range => Bounded(range),
            NpgsqlRange<DateTime> range => Bounded(range),
            NpgsqlRange<DateTimeOffset> range => Bounded(range),
            _ => null,
        };

        NpgsqlRange<TExact> Bounded<T>(NpgsqlRange<T> range) => range.IsEmpty
            ? NpgsqlRange<TExact>.Empty
            : new(
                range.LowerBoundInfinite ? default : exact(range.LowerBound!),
                range.LowerBoundIsInclusive,
                range.LowerBoundInfinite,
                range.UpperBoundInfinite ? default : exact(range.UpperBound!),
                range.UpperBoundIsInclusive,
                range.UpperBoundInfinite);
    }

    /// <summary>Lets the usual map check the value and choose the type, and then puts the real dates in.</summary>
    private sealed class RealEndsMap<T>(ValueMap<T> usual, bool[] first, bool[] last) : RewritingMap<T>(usual)
    {
        internal override NpgsqlParameter Write(T value, ColumnType column) =>
            AreIn(value) ? Rewritten(Inner.Write(value, column), first, last) : Inner.Write(value, column);

        internal override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange)
        {
            var parameter = base.WriteElements(elements, column, multirange);
            return elements?.Any(static each => each.HasValue && AreIn(each.Value)) is true
                ? Rewritten(parameter, first, last)
                : parameter;
        }
    }
}
