using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Rules;

/// <summary>Words the "did you mean" of a message.</summary>
internal static class Suggestion
{
    /// <summary>A sentence that proposes the nearest name, or the fallback if none is near.</summary>
    public static string For(string name, IEnumerable<string> candidates, string fallback, string prefix = "") =>
        Nearest(name, candidates) is { } nearest ? $"Did you mean '{prefix}{nearest}'?" : fallback;

    public static string? Nearest(string name, IEnumerable<string> candidates)
    {
        var wanted = Names.Loose(name);
        return candidates
            .Select(candidate => (Name: candidate, Distance: Distance(wanted, Names.Loose(candidate))))
            .Where(candidate => candidate.Distance <= Math.Max(1, wanted.Length / 3))
            .OrderBy(static candidate => candidate.Distance)
            .FirstOrDefault().Name;
    }

    /// <summary>The nearest name, if any is near, as a finding's proposal.</summary>
    public static string[] Proposal(string name, IEnumerable<string> candidates) =>
        Nearest(name, candidates) is { } nearest ? [nearest] : [];

    public static string Listed(IEnumerable<string> names) => string.Join(", ", names.Select(name => $"'{name}'"));

    // The edits that turn one into the other, where swapping two neighbours is one edit.
    private static int Distance(string a, string b)
    {
        var edits = new int[a.Length + 1, b.Length + 1];
        for (var i = 0; i <= a.Length; i++)
        {
            for (var j = 0; j <= b.Length; j++)
            {
                edits[i, j] = i == 0 || j == 0
                    ? i + j
                    : Math.Min(
                        Math.Min(edits[i - 1, j], edits[i, j - 1]) + 1,
                        edits[i - 1, j - 1] + (a[i - 1] == b[j - 1] ? 0 : 1));
                if (i > 1 && j > 1 && a[i - 1] == b[j - 2] && a[i - 2] == b[j - 1])
                {
                    edits[i, j] = Math.Min(edits[i, j], edits[i - 2, j - 2] + 1);
                }
            }
        }

        return edits[a.Length, b.Length];
    }
}
