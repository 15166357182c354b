using BusinessDb.CompilerServices;
using BusinessDb.Values;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>
/// One statement of a script, which is told what came of it. A script is an iterator of steps: they travel together until it
/// yields <see cref="Wait"/>, and it goes on only once their results are in.
/// </summary>
internal class Step(string sql, bool? hasRows = false)
{
    public static Step Wait { get; } = new("");

    public NpgsqlBatchCommand Command { get; } = new(sql);

    /// <summary>Whether it has a result set. Null where only the server knows.</summary>
    public bool? HasRows => hasRows;

    /// <summary>Runs scripts side by side, so that they take as many round trips as the longest.</summary>
    public static IEnumerable<Step> Together(IEnumerable<IEnumerable<Step>> scripts)
    {
        var running = scripts.Select(script => script.GetEnumerator());
        while (true)
        {
            var waiting = new List<IEnumerator<Step>>();
            foreach (var script in running)
            {
                while (script.MoveNext())
                {
                    if (script.Current == Wait)
                    {
                        waiting.Add(script);
                        break;
                    }

                    yield return script.Current;
                }
            }

            if (waiting.Count == 0)
            {
                yield break;
            }

            yield return Wait;
            running = waiting;
        }
    }

    /// <summary>Adds a row's values of these fields as the parameters.</summary>
    public void Send(BusinessField[] fields, BusinessObject row)
    {
        foreach (var field in fields)
        {
            Command.Parameters.Add(field.ParameterFrom(row));
        }
    }

    /// <summary>Called before the rows of its result set, even if there are none.</summary>
    public virtual void Begin(NpgsqlDataReader reader)
    {
    }

    public virtual void Read(NpgsqlDataReader reader)
    {
    }

    /// <summary>Called with the number of rows that it returned, or else touched.</summary>
    public virtual void End(long rows)
    {
    }
}

/// <summary>A query whose rows become plain values of a class, on which no hook has run.</summary>
internal class RowsStep(string sql, BusinessClass owner, IRowSource<BusinessObject> source) : Step(sql, hasRows: true)
{
    /// <summary>Null until its result has come.</summary>
    public ResultColumns? Columns { get; private set; }

    public List<BusinessObject> Rows { get; } = [];

    public override void Begin(NpgsqlDataReader reader) => Columns = source.Bind(reader, owner.Name);

    public override void Read(NpgsqlDataReader reader) => Rows.Add(source.Read(reader, Columns!, database: null));
}
