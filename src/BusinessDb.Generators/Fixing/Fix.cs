using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Fixing;

/// <summary>Text that takes the place of a span of a source file, which may be empty.</summary>
internal sealed record Edit(Location Location, string Text);

/// <summary>
/// One way to mend a finding. It travels from the analyzer to the assembly of code fixes, which shares this file, in a
/// diagnostic's properties and additional locations.
/// </summary>
internal sealed record Fix(string Title, IReadOnlyList<Edit> Edits)
{
    /// <summary>Whether a person must choose it, so that fixing all passes over it.</summary>
    public bool IsGuess { get; init; }

    /// <summary>The fix, or none if one of its edits cannot be made.</summary>
    public static IEnumerable<Fix> From(string title, params IEnumerable<Edit?> edits) =>
        edits.ToList() is [_, ..] all && !all.Contains(null) ? [new Fix(title, [.. all.OfType<Edit>().Distinct()])] : [];

    public static Diagnostic Diagnose(DiagnosticDescriptor rule, Location location, string message, IEnumerable<Fix> fixes)
    {
        var properties = ImmutableDictionary.CreateBuilder<string, string?>();
        var locations = new List<Location>();
        var number = 0;
        foreach (var fix in fixes)
        {
            properties.Add($"{(fix.IsGuess ? "Guess" : "Fix")}{number}", fix.Title);
            foreach (var edit in fix.Edits)
            {
                properties.Add($"Edit{number}.{locations.Count}", edit.Text);
                locations.Add(edit.Location);
            }

            number++;
        }

        return Diagnostic.Create(rule, location, locations, properties.ToImmutable(), message);
    }

    /// <summary>Reads what <see cref="Diagnose"/> has written.</summary>
    public static IEnumerable<Fix> Of(Diagnostic diagnostic)
    {
        for (var number = 0; (Property($"Fix{number}") ?? Property($"Guess{number}")) is { } title; number++)
        {
            var edits = diagnostic.AdditionalLocations
                .Select((location, index) => Property($"Edit{number}.{index}") is { } text ? new Edit(location, text) : null);
            yield return new Fix(title, [.. edits.OfType<Edit>()]) { IsGuess = Property($"Guess{number}") is not null };
        }

        string? Property(string name) => diagnostic.Properties.TryGetValue(name, out var value) ? value : null;
    }
}
