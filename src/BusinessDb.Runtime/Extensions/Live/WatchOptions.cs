using BusinessDb.Extensions.Live;

namespace BusinessDb;

/// <summary>Settings of <see cref="WatchExtensions.WatchAsync"/> and <see cref="LiveQuery{T}"/>.</summary>
public sealed class WatchOptions
{
    /// <summary>
    /// Reads a payload. The default reads <see cref="ChangeTrigger"/>'s. Return null to skip one; an exception is
    /// logged and gives a <see cref="TableOperation.Reset"/>.
    /// </summary>
    public Func<string, TableChange?> Parse
    {
        get;
        init => field = value ?? throw new ArgumentNullException(nameof(Parse));
    } = ChangePayload.Parse;

    /// <summary>How many changes may wait before one reset replaces them. The default is 1024.</summary>
    public int Capacity
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, 1, nameof(Capacity));
            field = value;
        }
    } = 1024;

    /// <summary>How long the connection may be silent before it is tested. The default is 15 seconds.</summary>
    public TimeSpan Heartbeat
    {
        get;
        init
        {
            ArgumentOutOfRangeException.ThrowIfLessThan(value, TimeSpan.FromMilliseconds(1), nameof(Heartbeat));
            ArgumentOutOfRangeException.ThrowIfGreaterThan(value, TimeSpan.FromDays(1), nameof(Heartbeat));
            field = value;
        }
    } = TimeSpan.FromSeconds(15);

    internal static WatchOptions Default { get; } = new();
}
