namespace BusinessDb.Testing.Scripts;

/// <summary>A script could not be read, or PostgreSQL rejected it, at a known line.</summary>
internal sealed class ScriptException(int line, string message, Exception? cause = null)
    : InvalidOperationException(message, cause)
{
    public int Line { get; } = line;
}
