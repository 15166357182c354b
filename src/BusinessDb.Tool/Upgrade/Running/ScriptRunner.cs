using System.Runtime.ExceptionServices;
using BusinessDb.Testing.Scripts;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Connections;
using BusinessDb.Tool.Upgrade.Steps;
using DbUp;
using DbUp.Builder;
using DbUp.Engine;
using Npgsql;

namespace BusinessDb.Tool.Upgrade.Running;

/// <summary>Has DbUp run and journal the scripts that a database has not had yet.</summary>
internal sealed class ScriptRunner(Terminal terminal, CancellationToken cancellationToken)
{
    // What DISCARD ALL does for a step, as far as a transaction allows it. Deferred constraints are checked first, so
    // that their failure is reported with the script.
    private static readonly IReadOnlyList<ScriptStatement> EndOfFixup =
        ScriptSplitter.Split("SET CONSTRAINTS ALL IMMEDIATE; RESET SESSION AUTHORIZATION; RESET ALL; DISCARD TEMP");

    /// <summary>Runs with no transaction, so that any statement is allowed. A failure costs only the clone.</summary>
    public Task RunStepAsync(Database clone, IReadOnlyList<ScriptFile> scripts) => RunAsync(
        To(clone).WithoutTransaction(),
        scripts,
        (script, connection) => ScriptStatement.RunAllAsync(script.Statements, connection, cancellationToken));

    /// <summary>Runs a fix that can have no transaction. It enters the journal only if its indexes are sound.</summary>
    public async Task RunFixupWithoutTransactionAsync(Database database, ScriptFile fix)
    {
        var indexes = await InvalidIndexes.NoteAsync(database, fix, cancellationToken);
        try
        {
            await RunAsync(To(database).WithoutTransaction(), [fix], async (script, connection) =>
            {
                await ScriptStatement.RunAllAsync(script.Statements, connection, cancellationToken);
                if (await indexes.AnyNamedAsync(cancellationToken))
                {
                    throw new ProblemException($"{fix.Path}: error: An index that it names is invalid.");
                }
            });
        }
        catch (ProblemException problem)
        {
            throw new ProblemException([problem.Message, .. await indexes.AdviceAsync(cancellationToken)]);
        }
    }

    /// <summary>Runs a fix in one transaction with its entry in the journal.</summary>
    public Task RunFixupAsync(Database database, ScriptFile fix) => RunAsync(
        To(database).WithTransactionPerScript(),
        [fix],
        async (script, connection) =>
        {
            var lastLine = script.Statements is [.., var last] ? last.Line : 1;
            foreach (var statement in script.Statements.Concat(EndOfFixup.Select(end => end with { Line = lastLine })))
            {
                await statement.RunAsync(connection, cancellationToken);
            }
        });

    private static UpgradeEngineBuilder To(Database database) =>
        DeployChanges.To.PostgresqlDatabase(database.Settings.ConnectionString);

    private async Task RunAsync(
        UpgradeEngineBuilder builder, IReadOnlyList<ScriptFile> scripts, Func<ScriptFile, NpgsqlConnection, Task> run)
    {
        var byName = scripts.ToDictionary(script => script.Name);
        builder.Configure(dbUp =>
        {
            dbUp.Journal = new Journal(dbUp);
            dbUp.ScriptExecutor = new Executor(dbUp, (name, connection) => ReportAsync(byName[name], connection, run));
        });
        var engine = builder
            .WithScripts(scripts.Select(script => new SqlScript(script.Name, "")))
            .WithScriptNameComparer(NameOrder.Instance)
            .LogToNowhere()
            .Build();
        engine.ScriptExecuted += (_, done) =>
            terminal.WriteLine($"  ran {((ScriptExecutedEventArgs)done).Script.Name}");

        if (await Task.Run(engine.PerformUpgrade, cancellationToken) is { Successful: false } result)
        {
            ExceptionDispatchInfo.Throw(result.Error);
        }
    }

    private async Task ReportAsync(
        ScriptFile script, NpgsqlConnection connection, Func<ScriptFile, NpgsqlConnection, Task> run)
    {
        terminal.ShowProgress($"Running {script.Name}");
        connection.Notice += Show;
        try
        {
            await run(script, connection);
        }
        catch (ScriptException failure)
        {
            throw new ProblemException($"{script.Path}({failure.Line}): error: {failure.Message}");
        }
        finally
        {
            connection.Notice -= Show;
        }

        void Show(object sender, NpgsqlNoticeEventArgs said)
        {
            terminal.WriteLine($"  {script.Name}: {said.Notice.Severity}: {said.Notice.MessageText}");
            terminal.ShowProgress($"Running {script.Name}");
        }
    }

    /// <summary>
    /// Takes the place of DbUp's executor, which knows no line numbers, cannot be cancelled, and takes a dollar quote
    /// such as <c>$body$</c> for a variable.
    /// </summary>
    private sealed class Executor(UpgradeConfiguration dbUp, Func<string, NpgsqlConnection, Task> run) : IScriptExecutor
    {
        public int? ExecutionTimeoutSeconds { get; set; }

        public void Execute(SqlScript script) => Execute(script, null);

        public void Execute(SqlScript script, IDictionary<string, string>? variables) =>
            dbUp.ConnectionManager.ExecuteCommandsWithManagedConnection(newCommand =>
            {
                using var command = newCommand();
                run(script.Name, (NpgsqlConnection)command.Connection!).GetAwaiter().GetResult();
                dbUp.Journal.StoreExecutedScript(script, newCommand);
            });

        // The journal makes its own schema, in the transaction of the first script.
        public void VerifySchema()
        {
        }
    }
}
