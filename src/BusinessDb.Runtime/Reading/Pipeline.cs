using BusinessDb.Connections;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>Runs a script of <see cref="Step"/>s in as few round trips as it allows.</summary>
internal class Pipeline(Lease lease, int stepsPerTrip = int.MaxValue)
{
    private const string EndMarker = "businessdb_end";

    private readonly List<Step> _steps = [];
    private int _current;

    public Lease Lease => lease;

    /// <summary>The step that the server refused, if it was one.</summary>
    public Step? Failed { get; private set; }

    /// <summary>The script is not to go on past the round trip that showed this.</summary>
    protected virtual bool IsStopped => false;

    /// <param name="script">The steps.</param>
    /// <param name="ending">A scope whose commit is to travel with the last of them.</param>
    /// <param name="cancellation">Cancels a round trip.</param>
    public async ValueTask RunAsync(IEnumerable<Step> script, WriteScope? ending, CancellationToken cancellation)
    {
        using var steps = script.GetEnumerator();
        for (var isOver = false; !isOver && !IsStopped;)
        {
            _steps.Clear();
            while (_steps.Count < stepsPerTrip && !(isOver = !steps.MoveNext()) && steps.Current != Step.Wait)
            {
                _steps.Add(steps.Current);
            }

            if (_steps.Count == 0)
            {
                continue;
            }

            using var batch = NewBatch();
            (isOver ? ending : null)?.EndWith(batch);
            try
            {
                _current = 0;
                await lease.SendAsync(batch, ReadAsync, cancellation).ConfigureAwait(false);
            }
            catch (PostgresException)
            {
                NoteFailure(batch);
                throw;
            }

            if (_steps.Find(static step => step is RowsStep { Columns.HasMoney: true }) is RowsStep { Columns: { } withMoney })
            {
                await Currency.CheckAsync(lease, withMoney, cancellation).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Called when there is a result set that no step expected.</summary>
    protected virtual void OnStrayResult()
    {
    }

    private static bool IsAtMarker(NpgsqlDataReader reader) => reader.FieldCount == 1 && reader.GetName(0) == EndMarker;

    private NpgsqlBatch NewBatch()
    {
        var batch = new NpgsqlBatch(lease.Connection);
        foreach (var step in _steps)
        {
            batch.BatchCommands.Add(step.Command);
            if (step.HasRows is null)
            {
                // Npgsql passes over statements with no result set, so a marker has to show where this one ends.
                batch.BatchCommands.Add(new($"SELECT 1 AS {EndMarker}"));
            }
        }

        return batch;
    }

    private async ValueTask ReadAsync(NpgsqlDataReader reader, CancellationToken cancellation)
    {
        var hasResult = reader.FieldCount > 0;
        while (_current < _steps.Count)
        {
            var step = _steps[_current];
            var hasRows = step.HasRows ?? !IsAtMarker(reader);
            var rows = hasRows ? 0 : (long)step.Command.Rows;
            if (hasRows)
            {
                step.Begin(reader);
                for (; await reader.ReadAsync(cancellation).ConfigureAwait(false); rows++)
                {
                    Read(step, reader);
                }
            }

            step.End(rows);
            _current++;
            for (var results = (hasRows ? 1 : 0) + (step.HasRows is null ? 1 : 0); results > 0; results--)
            {
                hasResult = await reader.NextResultAsync(cancellation).ConfigureAwait(false);
            }
        }

        if (hasResult)
        {
            OnStrayResult();
        }
    }

    private void Read(Step step, NpgsqlDataReader reader)
    {
        try
        {
            step.Read(reader);
        }
        catch (FieldMappingException)
        {
            lease.NoteIfUnknown(reader);
            throw;
        }
    }

    private void NoteFailure(NpgsqlBatch batch)
    {
        // The error does not name its statement. That may also be none of ours, but the preamble's or the commit.
        var undone = batch.BatchCommands.FirstOrDefault<NpgsqlBatchCommand>(command => !command.IsDone());
        Failed = _steps.Find(step => step.Command == undone);

        // Npgsql had passed over these statements without a result set when the error came.
        foreach (var step in _steps.Skip(_current))
        {
            if (step.Command.StatementType is StatementType.Insert or StatementType.Update or StatementType.Delete)
            {
                step.End((long)step.Command.Rows);
            }
        }
    }
}
