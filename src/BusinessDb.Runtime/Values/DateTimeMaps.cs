using BusinessDb.CompilerServices;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Values;

/// <summary>
/// Points in time. PostgreSQL converts between <c>timestamp</c> and <c>timestamptz</c> by the session's time zone
/// without a word, so a value is always sent as the very type of its column.
/// </summary>
internal static class DateTimeMaps
{
    public static ScalarMap<DateTime> Plain(SqlType declared) =>
        new KindedMap<DateTime>(declared, "timestamptz", "timestamp", "date", static value => (value, value));

    public static ScalarMap<NpgsqlRange<DateTime>> Range(SqlType declared) => new KindedMap<NpgsqlRange<DateTime>>(
        declared,
        "tstzrange",
        "tsrange",
        "daterange",
        static range => range.IsEmpty
            ? (DateTime.MinValue, DateTime.MaxValue)
            : (range.LowerBoundInfinite ? DateTime.MinValue : range.LowerBound,
                range.UpperBoundInfinite ? DateTime.MaxValue : range.UpperBound));

    public static ScalarMap<DateTimeOffset> Instant(SqlType type) => type.Kind is ColumnType.TimeTz
        ? new ZonedTimeMap(type)
        : new ConvertedMap<DateTimeOffset, DateTimeOffset>(
            new StructMap<DateTimeOffset>(type), static value => value.ToUniversalTime(), static value => value);

    public static ScalarMap<NpgsqlRange<DateTimeOffset>> InstantRange(SqlType type) =>
        new ConvertedMap<NpgsqlRange<DateTimeOffset>, NpgsqlRange<DateTimeOffset>>(
            new StructMap<NpgsqlRange<DateTimeOffset>>(type),
            static range => range.IsEmpty
                ? range
                : new(
                    range.LowerBound.ToUniversalTime(), range.LowerBoundIsInclusive, range.LowerBoundInfinite,
                    range.UpperBound.ToUniversalTime(), range.UpperBoundIsInclusive, range.UpperBoundInfinite),
            static range => range);

    /// <summary>A <c>timetz</c> keeps its offset, so the same instant in another zone is an edit.</summary>
    private sealed class ZonedTimeMap(SqlType type) : StructMap<DateTimeOffset>(type)
    {
        internal override bool Same(DateTimeOffset left, DateTimeOffset right) => left.EqualsExact(right);

        internal override bool SameWhenStored(DateTimeOffset left, DateTimeOffset right) =>
            left.Offset == right.Offset && ValueSemantics.SameWhenStored(left.TimeOfDay, right.TimeOfDay);
    }

    /// <summary>A type made of <see cref="DateTime"/> values, whose <c>Kind</c> must fit the column.</summary>
    private sealed class KindedMap<T>(
        SqlType declared, string zoned, string plain, string date, Func<T, (DateTime, DateTime)> bounds)
        : StructMap<T>(declared)
        where T : struct
    {
        private readonly SqlType _zoned = new(zoned);
        private readonly SqlType _plain = new(plain);
        private readonly SqlType _date = new(date);

        internal override bool NeedsColumnType => !IsTemporal(Type.Kind);

        internal override NpgsqlParameter Write(T value, ColumnType column) =>
            TypeFor([new(value)], column).Parameter(value);

        internal override NpgsqlParameter WriteNull(ColumnType column) => TypeFor([], column).Null();

        internal override NpgsqlParameter WriteElements(Element<T>[]? elements, ColumnType column, SqlType? multirange)
        {
            var type = TypeFor(elements, column);
            return WriteElementsAs(multirange ?? type.ArrayType, elements);
        }

        internal override string? WhyNotStorable(ColumnType column) =>
            IsTemporal(Type.Kind) && IsTemporal(column) && column != Type.Kind
                ? $"its TypeName is {Type.Name}, but the column's type is not. Correct or remove the TypeName."
                : null;

        private static bool IsTemporal(ColumnType type) =>
            type is ColumnType.TimestampTz or ColumnType.Timestamp or ColumnType.Date;

        private SqlType TypeFor(ReadOnlySpan<Element<T>> elements, ColumnType column)
        {
            var target = IsTemporal(Type.Kind) ? Type.Kind : column;
            foreach (var element in elements)
            {
                if (element.HasValue)
                {
                    var (lower, upper) = bounds(element.Value);
                    target = Fit(upper, Fit(lower, target));
                }
            }

            return target switch { ColumnType.Timestamp => _plain, ColumnType.Date => _date, _ => _zoned };
        }

        /// <summary>Checks a value against the target type. While that is unknown, the value's kind decides it.</summary>
        private static ColumnType Fit(DateTime value, ColumnType target) => (value.Kind, target) switch
        {
            // These stand for -infinity and infinity, which have no zone.
            _ when value == DateTime.MinValue || value == DateTime.MaxValue => target,
            (_, ColumnType.Date) => value.TimeOfDay == TimeSpan.Zero
                ? target
                : throw new ValueException("the column is a date, and would drop the time of day. Use DateOnly."),
            (DateTimeKind.Utc, not ColumnType.Timestamp) => ColumnType.TimestampTz,
            (DateTimeKind.Unspecified, not ColumnType.TimestampTz) => ColumnType.Timestamp,
            (_, ColumnType.Timestamp) => throw new ValueException(
                $"its Kind is {value.Kind}, but a timestamp without time zone takes Unspecified. " +
                "Call DateTime.SpecifyKind(value, DateTimeKind.Unspecified)."),
            _ => throw new ValueException(
                $"its Kind is {value.Kind}, but a timestamp with time zone takes Utc. " +
                "Call ToUniversalTime(), or use DateTimeOffset."),
        };
    }
}
