using System.CommandLine;
using BusinessDb.Tool.Connections;

namespace BusinessDb.Tool.CommandLine;

/// <summary>A command of <c>businessdb</c>. It adds its own options in its constructor.</summary>
internal abstract class ToolCommand : Command
{
    /// <param name="name">What the user types.</param>
    /// <param name="description">One sentence for the help.</param>
    /// <param name="example">A whole command line, or several on lines of their own, for the help.</param>
    protected ToolCommand(string name, string description, string example)
        : base(name, description)
    {
        Example = example;
        Options.Add(Connection);
    }

    public string Example { get; }

    public Option<string?> Connection { get; } = new("--connection")
    {
        HelpName = "string or URL",
        Description = "The database, as an Npgsql connection string or a postgres:// URL. " +
            $"Without it: {ConnectionSettings.Variable}, else PGHOST, PGDATABASE and the other PG* variables.",
    };

    /// <exception cref="ToolException">The command could not run.</exception>
    public abstract Task<ExitCode> RunAsync(Invocation invocation, CancellationToken cancellationToken);
}
