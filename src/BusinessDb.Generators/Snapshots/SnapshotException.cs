namespace BusinessDb.Generators.Snapshots;

/// <summary>Why a snapshot cannot be read, and what to do. The message follows the name of the file.</summary>
internal sealed class SnapshotException(int line, string message) : Exception(message)
{
    public const string WriteAgain = "Run 'businessdb snapshot' to write it again";

    /// <summary>Counts from 1.</summary>
    public int Line => line;

    public static SnapshotException Damaged(int line, string expected) =>
        new(line, $"is damaged: line {line} should have {expected}. {WriteAgain}");
}
