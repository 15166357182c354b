using System.Globalization;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Text;

public sealed class FormatFieldsTests
{
    private static readonly FormatOptions German = new()
    {
        Culture = CultureInfo.GetCultureInfo("de-DE"),
        TimeZone = TimeZoneInfo.CreateCustomTimeZone("Plus two", TimeSpan.FromHours(2), null, null),
        NullText = "–",
        TrueText = "ja",
        FalseText = "nein",
    };

    [Test]
    public void Every_field_has_its_text_in_the_order_of_declaration() => Assert.That(
        Sample().FormatFields(German).Select(field => $"{field.Key}: {field.Value}"),
        Is.EqualTo(new[]
        {
            "Pk: 1234",
            "Format: A4",
            "Dose: 1,50",
            "Answers: ja, –, nein",
            "Days: 02.01.2030, infinity",
            "Sent: 03.01.2030 01:30:00",
            "Due: 02.01.2030 23:30:00",
            "At: 08:15:00",
            "Urgency: VeryHigh",
            "Pause: 1 year 2 months 3 days 1,5 seconds",
            "Wait: -1 day -2 hours",
            "Valid: [02.01.2030, )",
            "Scan: 01ff",
        }));

    [Test]
    public void Null_is_nothing_unless_it_is_given_a_text() =>
        Assert.That(Sample(format: null).FormatFields()["Format"], Is.Empty);

    [Test]
    public void Formats_and_single_values_can_be_ones_own()
    {
        var fields = Sample().FormatFields(German with
        {
            DateFormat = "d. MMMM yyyy",
            TimeFormat = "t",
            FormatValue = value => value is Urgency.VeryHigh ? "eilt" : null,
        });

        Assert.That(
            (fields["Sent"], fields["At"], fields["Urgency"]), Is.EqualTo(("3. Januar 2030 01:30", "08:15", "eilt")));
    }

    [TestCase("<b a=\"x\" c='y'>&", "&lt;b a=&quot;x&quot; c=&#x27;y&#x27;&gt;&amp;")]
    [TestCase("Müller\nzwei", "Müller&#xA;zwei")]
    public void Html_holds_in_an_element_and_in_an_attribute(string text, string expected) =>
        Assert.That(Escaped(text, TextEscaping.Html), Is.EqualTo(expected));

    [TestCase(@"\input{x}", @"\textbackslash{}input\{x\}")]
    [TestCase("#$%&_", @"\#\$\%\&\_")]
    [TestCase("^^5c~", @"\textasciicircum{}\textasciicircum{}5c\textasciitilde{}")]
    [TestCase("a---b,,c, d-e-", "a-{}-{}-b,{},c, d-e-{}")]
    [TestCase("!`''\"", @"!\textasciigrave{}\textquotesingle{}\textquotesingle{}\textquotedbl{}")]
    [TestCase("<<|>", @"\textless{}\textless{}\textbar{}\textgreater{}")]
    [TestCase("*[1]", "{*}{[}1{]}")]
    [TestCase("a\r\n\nb\tc\u007f", @"a\leavevmode\newline{}\leavevmode\newline{}b c ")]
    [TestCase("8:15\u202fAM\u00a0x", @"8:15\,AM~x")]
    public void TeX_takes_no_text_for_a_command_or_a_ligature(string text, string expected)
    {
        Assert.That(Escaped(text, TextEscaping.Latex), Is.EqualTo(expected));
        Assert.That(Escaped(text, TextEscaping.Xetex), Is.EqualTo(expected));
    }

    [Test]
    public void Only_pdfLaTeX_needs_help_with_Unicode()
    {
        const string Text = "e\u0301 ≤ 5 μg";

        Assert.That(Escaped(Text, TextEscaping.Latex), Is.EqualTo(@"é \ensuremath{\leq} 5 \textmu{}g"));
        Assert.That(Escaped(Text, TextEscaping.Xetex), Is.EqualTo(Text));
    }

    [Test]
    public void The_texts_of_the_options_are_escaped_too() => Assert.That(
        Sample(format: null).FormatFields(new() { NullText = "<none>", Escaping = TextEscaping.Html })["Format"],
        Is.EqualTo("&lt;none&gt;"));

    [Test]
    public void A_field_may_be_called_Format() => Assert.That(Sample().Format(), Does.Contain("Format  | A4"));

    private static string Escaped(string text, TextEscaping escaping) =>
        Sample(text).FormatFields(new() { Escaping = escaping })["Format"];

    private static Letter Sample(string? format = "A4") => Letter.FromValues(
        pk: 1234,
        format: format,
        dose: 1.50m,
        answers: [true, null, false],
        days: [new(2030, 1, 2), DateOnly.MaxValue],
        sent: new(2030, 1, 2, 23, 30, 0, DateTimeKind.Utc),
        due: new(2030, 1, 2, 23, 30, 0, DateTimeKind.Unspecified),
        at: new(8, 15),
        urgency: Urgency.VeryHigh,
        pause: new(months: 14, days: 3, time: 1_500_000),
        wait: TimeSpan.FromHours(-26),
        valid: new(new(2030, 1, 2), true, false, default, false, true),
        scan: [1, 255]);
}

public enum Urgency
{
    Low,
    VeryHigh,
}

[FetchSql("SELECT * FROM letter WHERE pk = @pk")]
public sealed partial class Letter
{
    public partial int Pk { get; }
    public partial string? Format { get; }
    public partial decimal Dose { get; }
    public partial bool?[] Answers { get; }
    public partial DateOnly[] Days { get; }
    public partial DateTime Sent { get; }
    public partial DateTime Due { get; }
    public partial TimeOnly At { get; }
    public partial Urgency Urgency { get; }
    public partial NpgsqlInterval Pause { get; }
    public partial TimeSpan Wait { get; }
    public partial NpgsqlRange<DateOnly> Valid { get; }
    public partial byte[] Scan { get; }
}
