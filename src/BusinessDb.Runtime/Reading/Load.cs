using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>
/// The steps that read one object by its key, and with <see cref="Whole"/> its children. Each list is its own query, sent as
/// written, and those of one depth travel together.
/// </summary>
internal sealed class Load : RowsStep
{
    private readonly BusinessClass _owner;
    private readonly Func<BusinessField, NpgsqlParameter> _key;

    /// <summary>Reads the row that now has the given row's key.</summary>
    public Load(BusinessObject row)
        : this(row.Class, field => field.ParameterFrom(row))
    {
    }

    public Load(BusinessClass owner, Func<BusinessField, NpgsqlParameter> key)
        : base(owner.FetchSql, owner, owner.BareRows)
    {
        (_owner, _key) = (owner, key);
        foreach (var field in owner.Key)
        {
            Command.Parameters.Add(key(field));
        }
    }

    /// <summary>Null if there is none.</summary>
    public BusinessObject? Row => Rows switch
    {
        [] => null,
        [var only] => only,
        _ => throw Queries.SeveralRowsFor(_owner.Name, _owner.Describe(Rows[0])),
    };

    /// <summary>Reads the children of rows that were read, and theirs.</summary>
    public static IEnumerable<Step> Beneath(IEnumerable<BusinessObject> parents)
    {
        var deeper = new List<RowsStep>();
        foreach (var parent in parents)
        {
            foreach (var relation in parent.Class.Lists)
            {
                var list = new ListStep(relation, () => parent);
                list.Send(relation.Parameters, parent);
                deeper.AddRange(relation.Child.Lists.Length > 0 ? [list] : []);
                yield return list;
            }
        }

        foreach (var step in Next(deeper))
        {
            yield return step;
        }
    }

    public IEnumerable<Step> Whole()
    {
        yield return this;
        var deeper = new List<RowsStep>(0);
        foreach (var relation in _owner.Lists)
        {
            // The key is all that a list needs, so it does not wait for its parent.
            var list = new ListStep(relation, Rows.FirstOrDefault);
            foreach (var field in relation.Parameters)
            {
                list.Command.Parameters.Add(_key(field));
            }

            deeper.AddRange(relation.Child.Lists.Length > 0 ? [list] : []);
            yield return list;
        }

        foreach (var step in Next(deeper))
        {
            yield return step;
        }
    }

    private static IEnumerable<Step> Next(List<RowsStep> lists) =>
        lists.Count == 0 ? [] : Beneath(lists.SelectMany(list => list.Rows)).Prepend(Wait);

    private sealed class ListStep(ChildRelation relation, Func<BusinessObject?> parent)
        : RowsStep(relation.Sql, relation.Child, relation.Child.BareQueryRows)
    {
        public override void End(long rows) => parent()?.Lists[relation.Index].Load(Rows);
    }
}
