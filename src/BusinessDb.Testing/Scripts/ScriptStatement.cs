using Npgsql;

namespace BusinessDb.Testing.Scripts;

/// <summary>One statement of a script.</summary>
/// <param name="Sql">Its text, without the closing semicolon.</param>
/// <param name="Line">The line of the script on which it begins, counted from 1.</param>
/// <param name="Words">Its keywords and unquoted names outside parentheses, in upper case.</param>
internal sealed record ScriptStatement(string Sql, int Line, IReadOnlyList<string> Words)
{
    /// <summary>The rows that follow a <c>COPY … FROM STDIN</c>.</summary>
    public string? CopyRows { get; init; }

    /// <summary>Runs a whole script, and leaves the session as a new one would be.</summary>
    /// <exception cref="ScriptException">A statement failed, or the script's work would be lost.</exception>
    public static async Task RunAllAsync(
        IReadOnlyList<ScriptStatement> statements, NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        foreach (var statement in statements)
        {
            await statement.RunAsync(connection, cancellationToken).ConfigureAwait(false);
        }

        try
        {
            using var reset = new NpgsqlCommand("DISCARD ALL", connection);
            await reset.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
        }
        catch (PostgresException error) when (error.SqlState == PostgresErrorCodes.ActiveSqlTransaction)
        {
            var begin = statements.Last(statement => statement.Words is ["BEGIN" or "START", ..]);
            throw new ScriptException(begin.Line, "This transaction is never committed. End it with COMMIT.");
        }
    }

    /// <exception cref="ScriptException">PostgreSQL rejected the statement.</exception>
    public async Task RunAsync(NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        try
        {
            var run = CopyRows is null
                ? ExecuteAsync(connection, cancellationToken)
                : CopyAsync(connection, cancellationToken);
            await run.ConfigureAwait(false);
            await KeepUtf8Async(connection, cancellationToken).ConfigureAwait(false);
        }
        catch (PostgresException error)
        {
            throw new ScriptException(LineOf(error), Describe(error), error);
        }
    }

    private static string Describe(PostgresException error)
    {
        // These details name the views that are in the way. Others can quote a row, which is not ours to print.
        var namesObjects = error.SqlState
            is PostgresErrorCodes.DependentObjectsStillExist or PostgresErrorCodes.FeatureNotSupported;
        var detail = namesObjects && error.Detail is not null ? $"\n  Detail: {error.Detail}" : "";
        var hint = error.Hint is null ? "" : $"\n  Hint: {error.Hint}";
        return $"{error.MessageText} (SQLSTATE {error.SqlState}){detail}{hint}";
    }

    // A script may name the encoding that its file once had, but Npgsql goes on sending UTF-8.
    private static async Task KeepUtf8Async(NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        if (connection.PostgresParameters["client_encoding"] != "UTF8")
        {
            using var command = new NpgsqlCommand("SET client_encoding = 'UTF8'", connection);
            await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
        }
    }

    private async Task ExecuteAsync(NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        using var command = new NpgsqlCommand(Sql, connection) { CommandTimeout = 0, AllResultTypesAreUnknown = true };

        // Given a positional parameter, even an unused one, Npgsql sends the text as it is. Without one it would cut
        // a BEGIN ATOMIC body at each semicolon.
        command.Parameters.Add(new NpgsqlParameter<bool> { TypedValue = true });
        await command.ExecuteNonQueryAsync(cancellationToken).ConfigureAwait(false);
    }

    private async Task CopyAsync(NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        var writer = await connection.BeginTextImportAsync(Sql, cancellationToken).ConfigureAwait(false);
        await using (writer.ConfigureAwait(false))
        {
            writer.Timeout = 0;
            await writer.WriteAsync(CopyRows.AsMemory(), cancellationToken).ConfigureAwait(false);
        }
    }

    // PostgreSQL counts code points, from 1, and gives 0 where it knows no place.
    private int LineOf(PostgresException error) =>
        Line + Sql.EnumerateRunes().Take(error.Position - 1).Count(rune => rune.Value == '\n');
}
