using BusinessDb.CompilerServices;
using BusinessDb.Reading;
using BusinessDb.Saving.Scripts;
using BusinessDb.Saving.Statements;
using Npgsql;

namespace BusinessDb.Saving.Sets;

/// <summary>
/// One checked update for many objects, joined to their values. Each must come back exactly once, under its ordinal. A
/// stale object does not, nor does the second of two that name the same row.
/// </summary>
internal sealed class SetStep : Step
{
    private const string Ordinal = "businessdb_ordinal";

    private readonly SaveRun _run;
    private readonly SaveStatement _statement;
    private readonly List<SetMember> _members;
    private readonly bool[] _hasReturned;

    /// <param name="run">The attempt.</param>
    /// <param name="statement">The statement.</param>
    /// <param name="text">The variant of it that all members need.</param>
    /// <param name="columns">For each of its parameters the column, or null where all members have the same value.</param>
    /// <param name="members">The objects.</param>
    public SetStep(SaveRun run, SaveStatement statement, StatementText text, SetColumn?[] columns, List<SetMember> members)
        : base(Sql(statement, text, columns), hasRows: true)
    {
        (_run, _statement, _members, _hasReturned) = (run, statement, members, new bool[members.Count]);
        for (var i = 0; i < columns.Length; i++)
        {
            Command.Parameters.Add(columns[i]?.Gather(members, i) ?? members[0].Parameters[i]);
        }
    }

    public override void Read(NpgsqlDataReader reader)
    {
        var index = (int)reader.GetInt64(reader.FieldCount - 1) - 1;
        if (_hasReturned[index])
        {
            Miss();
        }

        _hasReturned[index] = true;
        var result = _members[index].Write.Result;
        result.Accept(result.Read(_statement, reader));
    }

    public override void End(long rows)
    {
        if (rows != _members.Count)
        {
            Miss();
        }
    }

    // The names are ours, so that none of the statement's own becomes ambiguous.
    private static string Sql(SaveStatement statement, StatementText text, SetColumn?[] columns)
    {
        int[] gathered = [.. Enumerable.Range(1, columns.Length).Where(number => columns[number - 1] is not null)];

        // If the planner saw how long the arrays are, it would often scan the whole table, where single statements use its key.
        var arrays = string.Join(", ", gathered.Select(number => $"(SELECT ${number})"));
        var names = string.Join(", ", gathered.Select(number => $"businessdb_{number}"));
        var update = statement.Parts!.Joined(
            statement,
            text,
            $"unnest({arrays}) WITH ORDINALITY AS businessdb_set({names}, {Ordinal})",
            number => gathered.Contains(number) ? $"businessdb_{number}" : $"${number}");
        return $"{update}, {Ordinal}";
    }

    // Nobody sees this: the save is undone and sent again singly, which finds the true cause.
    private void Miss() => _run.Refuse(new UnexpectedRowCountException("A set missed one of its rows."), isCertain: true);
}
