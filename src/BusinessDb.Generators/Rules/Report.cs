using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Rules;

/// <summary>A located finding as plain data, which can be cached without keeping a syntax tree alive.</summary>
internal sealed record Report(string Id, string Message, string Path, TextSpan Span, LinePositionSpan Lines)
{
    public static Report Of(Finding finding, Location location)
    {
        var lines = location.GetLineSpan();
        return new Report(finding.Rule.Id, finding.Message, lines.Path ?? "", location.SourceSpan, lines.Span);
    }

    public Diagnostic ToDiagnostic() =>
        Diagnostic.Create(Descriptors.All.First(rule => rule.Id == Id), Location.Create(Path, Span, Lines), Message);
}
