using BusinessDb.CompilerServices;
using NpgsqlTypes;

namespace BusinessDb.Values;

/// <summary>A <see cref="TimeSpan"/>, which holds no months and cannot tell 36 hours from a day and 12.</summary>
internal sealed class TimeSpanMap(SqlType type) : StructMap<TimeSpan>(type)
{
    private readonly StructMap<NpgsqlInterval> _intervals = new(type);

    internal override bool CanForget => Type.Kind is ColumnType.Interval;

    internal override TimeSpan Read(Cell cell) =>
        cell.Type is ColumnType.Interval ? ToSpan(_intervals.Read(cell)) : base.Read(cell);

    internal override Element<TimeSpan>[] ReadElements(Cell cell, bool isMultirange) => cell.Type is ColumnType.Interval
        ? _intervals.ReadElements(cell, isMultirange).Convert(ToSpan)
        : base.ReadElements(cell, isMultirange);

    internal override bool MayHaveForgotten(TimeSpan value) => CanForget;

    internal override ValueMap<TimeSpan>? Recall(Cell cell, Layout layout) =>
        cell.Type is ColumnType.Interval
        && !(layout is Layout.Single && _intervals.Read(cell) is var one && one.Equals(RoundTrip(one)))
        && RecalledMap<NpgsqlInterval>.Of(_intervals, _intervals.ReadAll(cell, layout), RoundTrip) is { } recalled
            ? new ConvertedMap<TimeSpan, NpgsqlInterval>(recalled, ToInterval, ToSpan)
            : null;

    private static NpgsqlInterval RoundTrip(NpgsqlInterval read) => ToInterval(ToSpan(read));

    // Npgsql refuses only months above zero, and drops the others.
    private static TimeSpan ToSpan(NpgsqlInterval interval) => interval.Months == 0
        ? new(checked((interval.Days * TimeSpan.TicksPerDay) + (interval.Time * TimeSpan.TicksPerMicrosecond)))
        : throw new InvalidCastException("A TimeSpan holds no months. NpgsqlInterval does.");

    private static NpgsqlInterval ToInterval(TimeSpan span) =>
        new(0, span.Days, span.Ticks % TimeSpan.TicksPerDay / TimeSpan.TicksPerMicrosecond);
}
