using System.Text.RegularExpressions;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Reading;
using Npgsql;

namespace BusinessDb.Saving.Sets;

/// <summary>Reads back many new rows of one class in one statement, in which its fetch runs once for each key.</summary>
internal sealed partial class SetLoad : RowsStep
{
    private readonly BusinessObject?[] _found;

    private SetLoad(BusinessClass owner, SetColumn[] columns, List<SetMember> members)
        : base(Sql(owner), owner, owner.BareRows)
    {
        _found = new BusinessObject?[members.Count];
        for (var i = 0; i < columns.Length; i++)
        {
            Command.Parameters.Add(columns[i].Gather(members, i));
        }
    }

    /// <summary>The row of the write at an index. Null if there is none.</summary>
    public BusinessObject? this[int index] => _found[index];

    /// <returns>Null if the rows have to be read singly.</returns>
    public static SetLoad? Of(ObjectWrite[] writes)
    {
        // Each part of the key is a parameter. If there is no other dollar sign, none of them stands inside a string.
        var owner = writes[0].Target.Class;
        if (writes.Length < 2 || owner.Lists.Length > 0 || owner.Key.Length == 0
            || owner.FetchSql.Count('$') != owner.Key.Length || !FirstWord.IsEither(owner.FetchSql, "SELECT", "("))
        {
            return null;
        }

        var members = writes.Select(write => SetMember.Of(write, owner.Key, write.Result.Stored)).ToList();
        SetColumn[] columns = [.. members[0].Parameters.Select(SetColumn.For).OfType<SetColumn>()];
        return columns.Length == owner.Key.Length && members.TrueForAll(Fits) ? new(owner, columns, members) : null;

        bool Fits(SetMember member) => columns.Zip(member.Parameters).All(each => each.First.Takes(each.Second));
    }

    public override void Read(NpgsqlDataReader reader)
    {
        base.Read(reader);
        var (row, index) = (Rows[^1], reader.GetInt64(reader.FieldCount - 1) - 1);
        _found[index] = _found[index] is null ? row : throw Queries.SeveralRowsFor(row.Class.Name, row.Class.Describe(row));
    }

    // OFFSET keeps the planner from merging the fetch into a join, so it has the plan that it has alone.
    private static string Sql(BusinessClass owner)
    {
        var numbers = Enumerable.Range(1, owner.Key.Length).ToList();
        var fetch = Parameter().Replace(owner.FetchSql, " businessdb_$1 ");
        return $"""
            SELECT businessdb_row.*, businessdb_ordinal
            FROM unnest({string.Join(", ", numbers.Select(number => $"${number}"))}) WITH ORDINALITY
                AS businessdb_keys({string.Concat(numbers.Select(number => $"businessdb_{number}, "))}businessdb_ordinal),
            LATERAL (SELECT * FROM ({fetch}) AS fetched OFFSET 0) AS businessdb_row
            """;
    }

    [GeneratedRegex(@"\$([0-9]+)")]
    private static partial Regex Parameter();
}
