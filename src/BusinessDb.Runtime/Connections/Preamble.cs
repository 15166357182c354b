using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// Statements that wait to go ahead of the next batch, and so cost no round trip: a <c>BEGIN</c>, the caller's settings, a
/// savepoint. Each stays here until the server has done it.
/// </summary>
internal sealed class Preamble
{
    private readonly List<(string Sql, CallerSettings? Settings)> _waiting = [];

    public bool IsEmpty => _waiting.Count == 0;

    public void Add(string sql) => _waiting.Add((sql, null));

    public void Add(CallerSettings? settings)
    {
        if (settings is not null)
        {
            _waiting.Add((settings.Sql, settings));
        }
    }

    /// <summary>
    /// Npgsql's <c>BEGIN</c> always names a level, which would override <c>default_transaction_isolation</c>. So the
    /// empty transaction that it has just begun is exchanged for one that names none. Npgsql does not notice.
    /// </summary>
    public void RestartAtDefaultIsolation()
    {
        Add("END");
        Add("BEGIN");
    }

    /// <summary>Drops a statement, and those behind it, if the server has not done it.</summary>
    public bool Withdraw(string sql)
    {
        var index = _waiting.FindIndex(statement => statement.Sql == sql);
        if (index >= 0)
        {
            _waiting.RemoveRange(index, _waiting.Count - index);
        }

        return index >= 0;
    }

    public void Clear() => _waiting.Clear();

    /// <summary>Puts the statements at the head of a batch.</summary>
    /// <returns>Whether one of them has a result, which the reader must pass over.</returns>
    public bool Lead(NpgsqlBatch batch)
    {
        var hasResult = false;
        for (var i = 0; i < _waiting.Count; i++)
        {
            var (sql, settings) = _waiting[i];
            batch.BatchCommands.Insert(i, settings?.ToCommand() ?? new(sql));
            hasResult |= settings is not null;
        }

        return hasResult;
    }

    /// <summary>Sends the statements by themselves, for a caller that cannot await.</summary>
    public void Send(Lease lease)
    {
        using var batch = new NpgsqlBatch(lease.Connection);
        Lead(batch);
        Preparation.Apply(batch, lease);
        try
        {
            batch.ExecuteNonQuery();
        }
        catch
        {
            _waiting.ForEach(statement => Preparation.Renew(statement.Sql));
            throw;
        }
        finally
        {
            Settle(batch);
        }
    }

    /// <summary>Forgets the statements that the server has done, once the reader has passed them or failed.</summary>
    public void Settle(NpgsqlBatch batch)
    {
        var done = 0;
        while (done < _waiting.Count && batch.BatchCommands[done].IsDone())
        {
            done++;
        }

        _waiting.RemoveRange(0, done);
    }
}
