using BusinessDb.Testing.Scripts;
using BusinessDb.Tool.Files;

namespace BusinessDb.Tool.Upgrade.Steps;

/// <summary>A script, read and cut into statements.</summary>
/// <param name="Name">How the journal knows it, such as <c>v2/fixups/1_index.sql</c>.</param>
/// <param name="Path">Where the user finds it.</param>
/// <param name="Statements">What it runs.</param>
internal sealed record ScriptFile(string Name, string Path, IReadOnlyList<ScriptStatement> Statements)
{
    public static ScriptFile Load(string name, string path)
    {
        try
        {
            return new ScriptFile(name, path, ScriptSplitter.Split(TextFile.Read(path)));
        }
        catch (ScriptException mistake)
        {
            throw new ToolException($"{path}({mistake.Line}): {mistake.Message}");
        }
    }

    /// <summary>The script made fit to run in a transaction of ours: without a BEGIN and COMMIT around it all.</summary>
    public ScriptFile InsideOurTransaction()
    {
        var inner = Statements.ToArray() is
        [
            { Words: ["BEGIN"] or ["BEGIN" or "START", "TRANSACTION" or "WORK"] },
            .. var between,
            { Words: ["COMMIT" or "END"] or ["COMMIT" or "END", "TRANSACTION" or "WORK"] },
        ]
            ? between
            : Statements;
        if (inner.FirstOrDefault(ControlsTransaction) is { } control)
        {
            throw new ToolException(
                $"{Path}({control.Line}): A fix runs in one transaction, which {control.Words[0]} would break. " +
                "Remove it, or make two files of the script.");
        }

        return this with { Statements = inner };
    }

    private static bool ControlsTransaction(ScriptStatement statement) => statement.Words switch
    {
        ["ROLLBACK", ..] => !statement.Words.Contains("TO"),
        ["BEGIN" or "START" or "COMMIT" or "END" or "ABORT", ..] or ["PREPARE", "TRANSACTION"] => true,
        _ => false,
    };
}
