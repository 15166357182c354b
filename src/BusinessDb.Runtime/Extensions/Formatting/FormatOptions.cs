using System.Globalization;

namespace BusinessDb;

/// <summary>The kind of document that a text is made safe for.</summary>
public enum TextEscaping
{
    /// <summary>Plain text.</summary>
    None,

    /// <summary>An HTML element's content, or an attribute's value in quotes.</summary>
    Html,

    /// <summary>Running text for pdfLaTeX, with the T1 font encoding.</summary>
    Latex,

    /// <summary>Running text for XeLaTeX, which takes all of Unicode as it is.</summary>
    Xetex,
}

/// <summary>How values become text.</summary>
public sealed record FormatOptions
{
    /// <summary>The culture of numbers and dates. The default is the current one.</summary>
    public CultureInfo? Culture { get; init; }

    /// <summary>The .NET format of a date. The default is <c>d</c>, the culture's short date.</summary>
    public string DateFormat { get; init; } = "d";

    /// <summary>The .NET format of a time of day. The default is <c>T</c>, the culture's long time.</summary>
    public string TimeFormat { get; init; } = "T";

    /// <summary>The .NET format of a timestamp. The default is its date, a space and its time.</summary>
    public string? DateTimeFormat { get; init; }

    /// <summary>The zone in which to show a <c>timestamptz</c>. The default is the machine's.</summary>
    public TimeZoneInfo? TimeZone { get; init; }

    /// <summary>The text for NULL. The default is nothing in <c>FormatFields</c>, and <c>NULL</c> in a table.</summary>
    public string? NullText { get; init; }

    /// <summary>The text for true. The default is <c>yes</c>.</summary>
    public string TrueText { get; init; } = "yes";

    /// <summary>The text for false. The default is <c>no</c>.</summary>
    public string FalseText { get; init; } = "no";

    /// <summary>What stands between an array's elements. The default is a comma and a space.</summary>
    public string ListSeparator { get; init; } = ", ";

    /// <summary>Gives your own text for a value or an array's element, or null for the usual one.</summary>
    public Func<object, string?>? FormatValue { get; init; }

    /// <summary>What to escape for. It applies last, and so also to the texts that these options give.</summary>
    public TextEscaping Escaping
    {
        get;
        init => field = Enum.IsDefined(value) ? value : throw new ArgumentOutOfRangeException(nameof(Escaping));
    }
}
