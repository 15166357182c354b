namespace BusinessDb.Tool;

/// <summary>Ends a command with exit code 2. Its message is the one line that the user sees.</summary>
internal sealed class ToolException(string message, Exception? cause = null) : Exception(message, cause);
