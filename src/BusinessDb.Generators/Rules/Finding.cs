using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

/// <summary>A broken rule. The message says what is wrong and what to do.</summary>
internal sealed record Finding(DiagnosticDescriptor Rule, Place Place, string Message)
{
    /// <summary>Whether the generated code must refuse to run, should the build go on all the same.</summary>
    public bool IsBlocking => Rule.CustomTags.Contains(WellKnownDiagnosticTags.NotConfigurable);

    public Diagnostic At(Location location) => Diagnostic.Create(Rule, location, Message);

    public override string ToString() => $"{Rule.Id}: {Message}";
}
