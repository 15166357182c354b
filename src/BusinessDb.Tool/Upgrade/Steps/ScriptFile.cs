using System.Text.RegularExpressions;
using BusinessDb.Testing.Scripts;
using BusinessDb.Tool.Files;

namespace BusinessDb.Tool.Upgrade.Steps;

/// <summary>A script, read and cut into statements.</summary>
/// <param name="Name">How the journal knows it, such as <c>v2/fixups/1_index.sql</c>.</param>
/// <param name="Path">Where the user finds it.</param>
/// <param name="Statements">What it runs.</param>
internal sealed record ScriptFile(string Name, string Path, IReadOnlyList<ScriptStatement> Statements)
{
    /// <summary>Whether it has a statement that PostgreSQL refuses to run in a transaction.</summary>
    public bool NeedsNoTransaction => Statements.Any(RefusesTransaction);

    public static ScriptFile Load(string name, string path)
    {
        // A failed export leaves an empty file, which would be journaled as done.
        var text = TextFile.Read(path);
        if (string.IsNullOrWhiteSpace(text))
        {
            throw new ToolException($"{path} is empty. If it is meant to do nothing, say so in a comment in it.");
        }

        ForeignConventions.Refuse(path, text);
        try
        {
            return new ScriptFile(name, path, ScriptSplitter.Split(text));
        }
        catch (ScriptException mistake)
        {
            throw new ToolException($"{path}({mistake.Line}): {mistake.Message}");
        }
    }

    /// <summary>Refuses a statement such as <c>ALTER DATABASE clinic_v1 …</c>, which would miss the clone.</summary>
    public void RefuseNaming(IEnumerable<string> databases)
    {
        var names = string.Join('|', databases.Select(name => Regex.Escape(name.Replace("\"", "\"\""))));
        var naming = new Regex(
            $"""\bDATABASE\s+(IF\s+EXISTS\s+)?("({names})"|({names})(?![\w$]))""",
            RegexOptions.IgnoreCase | RegexOptions.CultureInvariant);
        if (Statements.FirstOrDefault(each => each.Words.Contains("DATABASE") && naming.IsMatch(each.Sql)) is { } found)
        {
            throw new ToolException(
                $"{Path}({found.Line}): This names a database, but a step runs in a clone that has another name. " +
                "Write DO $$ BEGIN EXECUTE format('… DATABASE %I …', current_database()); END $$.");
        }
    }

    /// <summary>The script as a fix, whose transaction is ours: without a BEGIN and COMMIT around it all.</summary>
    public ScriptFile AsFix()
    {
        var isWrapped = Statements is [var first, .., var last]
            && first.Words is ["BEGIN"] or ["BEGIN" or "START", "TRANSACTION" or "WORK"]
            && last.Words is ["COMMIT" or "END"] or ["COMMIT" or "END", "TRANSACTION" or "WORK"];
        var inner = isWrapped ? [.. Statements.Skip(1).SkipLast(1)] : Statements;
        if (inner.FirstOrDefault(ControlsTransaction) is { } control)
        {
            throw new ToolException(
                $"{Path}({control.Line}): A fix runs in one transaction, which {control.Words[0]} would break. " +
                "Remove it, or make two files of the script.");
        }

        // What ran before a failure stays, and runs again with the mended file. No row may be changed twice by that.
        if (inner.FirstOrDefault(RefusesTransaction) is { } alone
            && inner.FirstOrDefault(each => !RefusesTransaction(each) && !IsHarmlessTwice(each)) is { } other)
        {
            throw new ToolException(
                $"{Path}({other.Line}): This needs a transaction, and the statement in line {alone.Line} cannot run in one. " +
                "Make two files of the script.");
        }

        return this with { Statements = inner };
    }

    private static bool RefusesTransaction(ScriptStatement statement) => statement.Words
        is ["CREATE" or "DROP", "INDEX", "CONCURRENTLY", ..] or ["CREATE", "UNIQUE", "INDEX", "CONCURRENTLY", ..]
        or ["REINDEX", "SCHEMA" or "DATABASE" or "SYSTEM", ..] or ["REINDEX", _, "CONCURRENTLY", ..]
        or ["ALTER", "TABLE", .., "CONCURRENTLY"] or ["VACUUM", ..];

    // SET LOCAL would do nothing outside a transaction.
    private static bool IsHarmlessTwice(ScriptStatement statement) =>
        statement.Words is ["SET", not "LOCAL", ..] or ["RESET" or "ANALYZE" or "COMMENT", ..];

    private static bool ControlsTransaction(ScriptStatement statement) => statement.Words switch
    {
        ["ROLLBACK", ..] => !statement.Words.Contains("TO"),
        ["BEGIN" or "START" or "COMMIT" or "END" or "ABORT", ..] or ["PREPARE", "TRANSACTION"] => true,
        _ => false,
    };
}
