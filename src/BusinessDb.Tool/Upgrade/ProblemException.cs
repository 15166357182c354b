namespace BusinessDb.Tool.Upgrade;

/// <summary>A check or a script failed. It ends the command with exit code 1, and may take several lines.</summary>
internal sealed class ProblemException(params IEnumerable<string> lines)
    : Exception(string.Join(Environment.NewLine, lines));
