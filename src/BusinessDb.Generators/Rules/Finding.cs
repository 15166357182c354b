using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

/// <summary>A broken rule. The message says what is wrong and what to do.</summary>
internal sealed record Finding(DiagnosticDescriptor Rule, Place Place, string Message)
{
    /// <summary>For a code fix: the field, argument, method or row member in question, which its place may not say.</summary>
    public object? Subject { get; init; }

    /// <summary>For a code fix: the name, type, cast or labels that the message proposes.</summary>
    public IReadOnlyList<string> Proposed { get; init; } = [];

    /// <summary>Whether the generated code must refuse to run, should the build go on all the same.</summary>
    public bool IsBlocking => Rule.CustomTags.Contains(WellKnownDiagnosticTags.NotConfigurable);

    public Diagnostic At(Location location) => Diagnostic.Create(Rule, location, Message);

    public override string ToString() => $"{Rule.Id}: {Message}";
}
