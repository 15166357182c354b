using System.Collections;
using System.Globalization;
using NpgsqlTypes;

namespace BusinessDb.Extensions.Formatting;

/// <summary>Writes values as text, not yet escaped.</summary>
internal sealed class ValueText(FormatOptions options, string defaultNullText)
{
    private readonly CultureInfo _culture = options.Culture ?? CultureInfo.CurrentCulture;

    public string Of(object? value) =>
        value is null ? options.NullText ?? defaultNullText : options.FormatValue?.Invoke(value) ?? Standard(value);

    /// <summary>A type of the user's shows in its column form, unless <see cref="FormatOptions.FormatValue"/> knows it.</summary>
    public string Of(BusinessField field, object? value) => value switch
    {
        _ when value is null || field.UserType is null => Of(value),
        _ when options.FormatValue?.Invoke(value) is { } text => text,
        Array values when !field.UserType.Type.IsInstanceOfType(value) =>
            string.Join(options.ListSeparator, values.Cast<object?>().Select(each => Of(field, each))),
        _ => Of(field.ColumnFormOf(value)),
    };

    private string Standard(object value) => value switch
    {
        string text => text,
        bool truth => truth ? options.TrueText : options.FalseText,
        DateOnly date => Infinity(date, DateOnly.MinValue, DateOnly.MaxValue) ?? Date(date.ToDateTime(default)),
        TimeOnly time => Time(DateTime.UnixEpoch + time.ToTimeSpan()),
        DateTime time => Infinity(time, DateTime.MinValue, DateTime.MaxValue)
            ?? (time.Kind is DateTimeKind.Unspecified ? WallClock(time) : Instant(time)),
        DateTimeOffset time => Infinity(time, DateTimeOffset.MinValue, DateTimeOffset.MaxValue) ?? Instant(time),
        TimeSpan span => Interval(0, 0, span.Ticks / TimeSpan.TicksPerMicrosecond),
        NpgsqlInterval interval => Interval(interval.Months, interval.Days, interval.Time),
        byte[] bytes => Convert.ToHexStringLower(bytes),
        BitArray bits => string.Concat(bits.Cast<bool>().Select(bit => bit ? '1' : '0')),
        NpgsqlRange<int> range => Range(range),
        NpgsqlRange<long> range => Range(range),
        NpgsqlRange<decimal> range => Range(range),
        NpgsqlRange<DateOnly> range => Range(range),
        NpgsqlRange<DateTime> range => Range(range),
        NpgsqlRange<DateTimeOffset> range => Range(range),
        Array or IDictionary => string.Join(options.ListSeparator, ((IEnumerable)value).Cast<object?>().Select(Of)),
        _ => Convert.ToString(value, _culture) ?? "",
    };

    // Npgsql reads PostgreSQL's infinities as the ends of .NET's range.
    private static string? Infinity<T>(T value, T least, T greatest)
        where T : IEquatable<T> => value.Equals(greatest) ? "infinity" : value.Equals(least) ? "-infinity" : null;

    private string Date(DateTime time) => time.ToString(options.DateFormat, _culture);

    private string Time(DateTime time) => time.ToString(options.TimeFormat, _culture);

    private string WallClock(DateTime time) =>
        options.DateTimeFormat is { } format ? time.ToString(format, _culture) : $"{Date(time)} {Time(time)}";

    private string Instant(DateTimeOffset instant)
    {
        var zoned = TimeZoneInfo.ConvertTime(instant, options.TimeZone ?? TimeZoneInfo.Local);
        return options.DateTimeFormat is { } format
            ? zoned.ToString(format, _culture)
            : $"{zoned.ToString(options.DateFormat, _culture)} {zoned.ToString(options.TimeFormat, _culture)}";
    }

    private string Interval(int months, int days, long microseconds)
    {
        (decimal Count, string Unit)[] parts =
        [
            (months / 12, "year"),
            (months % 12, "month"),
            (days + (microseconds / TimeSpan.MicrosecondsPerDay), "day"),
            (microseconds / TimeSpan.MicrosecondsPerHour % 24, "hour"),
            (microseconds / TimeSpan.MicrosecondsPerMinute % 60, "minute"),
            (microseconds % TimeSpan.MicrosecondsPerMinute / 1e6m, "second"),
        ];
        return string.Join(' ', parts
            .Where(part => part.Count != 0)
            .DefaultIfEmpty(parts[^1])
            .Select(part => string.Create(
                _culture, $"{part.Count:0.######} {part.Unit}{(Math.Abs(part.Count) == 1 ? "" : "s")}")));
    }

    private string Range<T>(NpgsqlRange<T> range) => range.IsEmpty
        ? "empty"
        : $"{(range.LowerBoundIsInclusive ? '[' : '(')}{(range.LowerBoundInfinite ? "" : Of(range.LowerBound))}" +
            $"{options.ListSeparator}" +
            $"{(range.UpperBoundInfinite ? "" : Of(range.UpperBound))}{(range.UpperBoundIsInclusive ? ']' : ')')}";
}
