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

    public async Task RunAsync(NpgsqlConnection connection, CancellationToken cancellationToken)
    {
        try
        {
            var run = CopyRows is null
                ? ExecuteAsync(connection, cancellationToken)
                : CopyAsync(connection, cancellationToken);
            await run.ConfigureAwait(false);
        }
        catch (PostgresException error)
        {
            var hint = error.Hint is null ? "" : $" Hint: {error.Hint}";
            throw new ScriptException(LineOf(error), $"{error.MessageText} (SQLSTATE {error.SqlState}).{hint}", error);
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
