using System.CommandLine;
using System.CommandLine.Help;
using Npgsql;

namespace BusinessDb.Tool.CommandLine;

/// <summary>Reads a command line, runs its command, and turns every failure into one line and an exit code.</summary>
internal sealed class Dispatcher(
    IEnumerable<ToolCommand> commands, Terminal terminal, Func<string, string?> environment)
{
    private const string Name = "businessdb";

    public async Task<ExitCode> RunAsync(IReadOnlyList<string> arguments, CancellationToken cancellationToken)
    {
        try
        {
            var parsed = Parse(arguments.Count == 0 ? ["--help"] : arguments);
            if (parsed.Action is HelpAction || (parsed.Errors.Count == 0 && parsed.Action is not null))
            {
                ShowHelpOrVersion(parsed);
                return arguments.Count == 0 ? ExitCode.CouldNotRun : ExitCode.Fine;
            }

            var command = parsed.CommandResult.Command as ToolCommand;
            var mistake = UsageMistake.In(parsed);
            if (command is null || mistake is not null)
            {
                var help = command is null ? $"{Name} --help" : $"{Name} {command.Name} --help";
                throw new ToolException($"{mistake ?? "Name a command."} See '{help}'.");
            }

            return await command.RunAsync(new Invocation(parsed, terminal, environment), cancellationToken);
        }
        catch (Exception error)
        {
            var cause = cancellationToken.IsCancellationRequested ? "Cancelled." : CauseOf(error);
            terminal.WriteError($"{Name}: {cause.ReplaceLineEndings(" ")}");
            return ExitCode.CouldNotRun;
        }
    }

    private static string CauseOf(Exception error) => error switch
    {
        ToolException or IOException or UnauthorizedAccessException => error.Message,
        PostgresException refusal => $"PostgreSQL says: {refusal.MessageText} (SQLSTATE {refusal.SqlState}).",
        NpgsqlException => $"The connection to the database failed: {error.GetBaseException().Message}",
        _ => $"Unexpected {error.GetType().Name}: {error.Message}",
    };

    private ParseResult Parse(IReadOnlyList<string> arguments)
    {
        // A RootCommand would call itself by the name of the assembly.
        var root = new Command(Name, "Keeps C# classes and a PostgreSQL schema in step.")
        {
            new HelpOption(),
            new VersionOption(),
        };
        foreach (var command in commands)
        {
            root.Subcommands.Add(command);
        }

        // Without this, an argument that begins with @ would be read as the name of a file of arguments.
        return root.Parse(arguments, new ParserConfiguration { ResponseFileTokenReplacer = null });
    }

    private void ShowHelpOrVersion(ParseResult parsed)
    {
        using var text = new StringWriter();
        parsed.Invoke(new InvocationConfiguration { Output = text, Error = text });
        terminal.WriteLine(text.ToString().TrimEnd());
        if (parsed.Action is not HelpAction)
        {
            return;
        }

        var shown = parsed.CommandResult.Command;
        var examples = shown is ToolCommand command
            ? command.Example.Split('\n')
            : shown.Subcommands.OfType<ToolCommand>().Select(each => each.Example.Split('\n')[0]);
        terminal.WriteLine(string.Join(Environment.NewLine, ["", "Example:", .. examples.Select(line => $"  {line}")]));
        terminal.WriteLine($"{Environment.NewLine}Exit codes: 0 fine, 1 problems found, 2 could not run.");
    }
}
