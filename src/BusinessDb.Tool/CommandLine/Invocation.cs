using System.CommandLine;
using BusinessDb.Tool.Connections;

namespace BusinessDb.Tool.CommandLine;

/// <summary>What one run of a command is given.</summary>
internal sealed class Invocation(ParseResult arguments, Terminal terminal, Func<string, string?> environment)
{
    public ParseResult Arguments { get; } = arguments;

    public Terminal Terminal { get; } = terminal;

    /// <summary>Reads an environment variable.</summary>
    public Func<string, string?> Environment { get; } = environment;

    /// <summary>The database that <c>--connection</c> or the environment names.</summary>
    public Database Database => field ??= new(ConnectionSettings.Resolve(
        Arguments.GetValue(((ToolCommand)Arguments.CommandResult.Command).Connection), Environment));
}
