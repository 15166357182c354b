using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using Npgsql;

namespace BusinessDb.Saving;

/// <summary>Sends the statements of writes in one round trip, and hands each its row count and its returned row.</summary>
internal sealed class SaveBatch(Lease lease, bool isGuarded) : IDisposable
{
    /// <summary>Bounds the memory of a very large save, and keeps each round trip well within the command timeout.</summary>
    private const int StatementsPerTrip = 2000;
    private const string EndMarker = "businessdb_end";

    private readonly NpgsqlBatch _batch = new(lease.Connection);
    private readonly List<Step> _steps = [];
    private int _current;

    /// <summary>Why a returned value could not be read. A guarded batch reads on, to learn whether it committed.</summary>
    public FieldMappingException? Unreadable { get; private set; }

    public static async ValueTask RunAllAsync(Lease lease, List<ObjectWrite> writes, CancellationToken cancellation)
    {
        var isMixed = writes.Count > 1 && writes.Exists(write => write.Target.Class != writes[0].Target.Class);
        for (var next = 0; next < writes.Count;)
        {
            using var batch = new SaveBatch(lease, isGuarded: false);
            for (; next < writes.Count && batch._steps.Count < StatementsPerTrip; next++)
            {
                batch.Add(writes[next], inSavepoint: isMixed || (writes.Count > 1 && MayWriteOthersRows(writes[next])));
            }

            await batch.RunAsync(cancellation).ConfigureAwait(false);
        }
    }

    public void Add(ObjectWrite write, bool inSavepoint)
    {
        AddIf(inSavepoint, "SAVEPOINT businessdb_object");
        foreach (var statement in write.Statements)
        {
            var command = new NpgsqlBatchCommand(isGuarded ? statement.GuardedSql! : statement.Sql);
            foreach (var field in statement.Parameters)
            {
                command.Parameters.Add(field.ParameterFrom(write.Sent));
            }

            _batch.BatchCommands.Add(command);
            var isWrapped = isGuarded && statement.Kind is StatementKind.Checked;
            _steps.Add(new(write, statement, command, isWrapped ? StatementOutput.Rows : statement.Output));

            // Npgsql passes over statements with no result set, so a marker has to show where this one ends.
            AddIf(statement.Output is StatementOutput.Unknown, $"SELECT 1 AS {EndMarker}");

            if (statement.IsUpsert && !isGuarded && !statement.IsRowAbsent(write.Original))
            {
                var check = new NpgsqlBatchCommand(Upsert.Check(statement));
                _batch.BatchCommands.Add(check);
                _steps.Add(new(write, statement, check, StatementOutput.Rows));
            }
        }

        AddIf(inSavepoint, "RELEASE businessdb_object");
    }

    public async ValueTask RunAsync(CancellationToken cancellation)
    {
        if (_steps.Count == 0)
        {
            return;
        }

        try
        {
            await lease.SendAsync(_batch, ReadAsync, cancellation).ConfigureAwait(false);
        }
        catch (PostgresException)
        {
            CountCompleted(from: _current);
            throw;
        }

        if (Unreadable is not null && !isGuarded)
        {
            throw Unreadable;
        }
    }

    public void Dispose() => _batch.Dispose();

    /// <summary>
    /// All writes of a transaction share one xmin. If such an object changed a row that an earlier one had just saved,
    /// that one's new version would not show it. A savepoint gives it an xmin of its own. The same goes for a trigger
    /// that writes another class's table, so in a mix of classes every object gets one.
    /// </summary>
    private static bool MayWriteOthersRows(ObjectWrite write) => Array.Exists(
        write.Statements,
        statement => statement is { Kind: StatementKind.Unchecked } or { Kind: StatementKind.Checked, IsPlainWrite: false });

    private static bool IsAtMarker(NpgsqlDataReader reader) => reader.FieldCount == 1 && reader.GetName(0) == EndMarker;

    private async ValueTask ReadAsync(NpgsqlDataReader reader, CancellationToken cancellation)
    {
        var hasResult = reader.FieldCount > 0;
        for (; _current < _steps.Count; _current++)
        {
            var (write, statement, command, output) = _steps[_current];
            if (output is StatementOutput.None || (output is StatementOutput.Unknown && IsAtMarker(reader)))
            {
                write.Result.Count(statement, (long)command.Rows);
            }
            else
            {
                BusinessObject? row = null;
                var rows = 0L;
                while (await reader.ReadAsync(cancellation).ConfigureAwait(false))
                {
                    row = ++rows == 1 ? Read(write, statement, reader) : null;
                }

                write.Result.Count(statement, rows);
                if (row is not null)
                {
                    write.Result.Accept(row);
                }

                hasResult = await reader.NextResultAsync(cancellation).ConfigureAwait(false);
            }

            if (output is StatementOutput.Unknown)
            {
                hasResult = await reader.NextResultAsync(cancellation).ConfigureAwait(false);
            }
        }

        if (hasResult)
        {
            Unreadable = new("A statement of the save returned rows that its text does not show. Does a rule add them?");
        }
    }

    private void AddIf(bool condition, string sql)
    {
        if (condition)
        {
            _batch.BatchCommands.Add(new(sql));
        }
    }

    private BusinessObject? Read(ObjectWrite write, SaveStatement statement, NpgsqlDataReader reader)
    {
        try
        {
            return write.Result.Read(statement, reader);
        }
        catch (FieldMappingException error)
        {
            Unreadable ??= error;
            return null;
        }
    }

    /// <summary>Counts the statements without a result set that Npgsql had passed over when the error came.</summary>
    private void CountCompleted(int from)
    {
        foreach (var step in _steps.Skip(from))
        {
            if (step.Command.StatementType is StatementType.Insert or StatementType.Update or StatementType.Delete)
            {
                step.Write.Result.Count(step.Statement, (long)step.Command.Rows);
            }
        }
    }

    private readonly record struct Step(
        ObjectWrite Write, SaveStatement Statement, NpgsqlBatchCommand Command, StatementOutput Output);
}
