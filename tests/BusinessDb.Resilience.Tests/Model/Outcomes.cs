namespace BusinessDb.Resilience.Tests.Model;

/// <summary>
/// The words in which the model and the library both say what came of a step. An error is its type's name.
/// </summary>
internal static class Outcomes
{
    public const string Done = "Done";
    public const string NotMerged = "NotMerged";

    public static string Conflict(ConflictKind kind, IEnumerable<string> fields) =>
        $"{kind} {string.Join(", ", fields)}";

    public static string Field(string name, object? original, object? mine, object? theirs, bool clashes) =>
        $"{name} was {original}, mine {mine}, theirs {theirs}{(clashes ? " (clash)" : "")}";
}
