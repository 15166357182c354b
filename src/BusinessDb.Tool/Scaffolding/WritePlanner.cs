using System.Text.RegularExpressions;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.ParseTrees;
using BusinessDb.Tool.Tracing;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Decides which tables a class writes: those whose row and version the fetch is proven to show.</summary>
internal sealed partial class WritePlanner(ClassPlan plan, QueryScope query, Particulars particulars)
{
    private readonly HashSet<string> _looseNames = [.. plan.Columns.Select(field => Names.Loose(field.Column.Name))];
    private readonly List<string> _columnNames = [.. plan.Columns.Select(field => field.Column.Name)];

    public ClassPlan Plan()
    {
        TableUse[] uses = [.. plan.Columns.Select(field => field.Trace.Origin?.Use).OfType<TableUse>().Distinct()];
        var keys = uses.ToDictionary(use => use, KeyOf);
        var joins = uses.ToDictionary(use => use, use => JoinFor(use, keys[use]));

        // A field that finds a row must keep its value, or the write would go to another row.
        HashSet<FieldPlan> fixedFields =
        [
            .. plan.Key,
            .. uses.Where(use => VersionOf(use) is not null || joins[use] is not null).SelectMany(use => keys[use] ?? [])
                .Select(part => part.Field),
        ];
        var (writes, notes) = (new List<WritePlan>(), new List<string>());
        foreach (var use in uses.Where(use => use.Table.IsTable))
        {
            var stored = Storable(use, fixedFields);

            // A table with nothing to store can still be deleted from.
            if (stored.Count == 0 && !plan.Relation.IsTable)
            {
                continue;
            }

            if (keys[use] is { } key && !use.Table.Diverted.Contains(CommandType.Update)
                && (joins[use] is { } join ? JoinedVersion(use, join) : VersionOf(use)) is { } version)
            {
                var returned = Returned(use, version, stored, fixedFields);
                writes.Add(new WritePlan(use.Table, key, version, stored, returned) { Join = joins[use] });
            }
            else if (stored.Count > 0)
            {
                var which = uses.Count(other => other.Table == use.Table) > 1 ? $" (for {stored[0].Column.SqlName})" : "";
                notes.Add($"{use.Table.SqlName}{which} is not written: {Obstacle(use, keys[use] is not null)}.");
            }
        }

        return plan with { Writes = Ordered(writes), Notes = notes };
    }

    [GeneratedRegex("[^a-z0-9]+")]
    private static partial Regex NotPlain();

    private IEnumerable<FieldPlan> FieldsOf(TableUse use) => plan.Columns.Where(field => field.Trace.Origin?.Use == use);

    private VersionJoin? JoinFor(TableUse use, List<(RelationColumn Column, FieldPlan Field)>? key) =>
        plan.Relation.IsView && use.Table.IsTable && key is not null && VersionOf(use) is null
        && !use.Table.Diverted.Contains(CommandType.Update)
        && Storable(use, [.. plan.Key, .. key.Select(part => part.Field)]).Count > 0
            ? VersionJoin.For(use, key.Select(part => part.Field), FieldsOf(use), query, particulars.Of(use.Table))
            : null;

    private FieldPlan JoinedVersion(TableUse use, VersionJoin join)
    {
        // PostgreSQL would cut a name of more than 63 bytes short.
        var table = NotPlain().Replace(use.Table.Name.ToLowerInvariant(), "_").Trim('_');
        var wanted = $"xmin_{(table == "" ? "table" : table[..Math.Min(table.Length, 50)])}";
        var name = Enumerable.Range(1, int.MaxValue).Select(number => number == 1 ? wanted : $"{wanted}{number}")
            .First(each => _looseNames.Add(Names.Loose(each)));
        _columnNames.Add(name);

        var xmin = use.Table.Columns.Single(column => column.IsXmin);
        var trace = join.IsOuter ? ColumnTrace.Possible("an outer join may find no row") : ColumnTrace.Never;
        return new FieldPlan(
            _columnNames.Count,
            xmin with { Number = _columnNames.Count, Name = name, SqlName = name },
            CSharpNames.OfProperties(_columnNames, plan.Name)[^1],
            FieldType.Xid,
            trace with { Origin = new Origin(use, xmin) });
    }

    private FieldPlan? VersionOf(TableUse use) =>
        FieldsOf(use).FirstOrDefault(field => field.Trace.Origin!.Column.IsXmin);

    private List<(RelationColumn Column, FieldPlan Field)>? KeyOf(TableUse use)
    {
        if (plan.Relation.IsTable)
        {
            return [.. plan.Key.Select(field => (field.Column, field))];
        }

        return use.Table.RowKeys
            .Select(key => key.Select(number => use.Table.Column(number)!)
                .Select(column => (Column: column, Field: Holder(new Origin(use, column))!))
                .ToList())
            .FirstOrDefault(key => key.All(part => part.Field is not null));
    }

    private FieldPlan? Holder(Origin origin) => plan.Columns
        .Where(field => field.CanBeKey && (field.Trace.Origin == origin || field.Trace.JoinedTo.Contains(origin)))
        .OrderBy(field => field.Trace.Origin != origin)
        .FirstOrDefault();

    private List<FieldPlan> Storable(TableUse use, HashSet<FieldPlan> fixedFields) =>
    [
        .. from field in FieldsOf(use)
           let column = field.Trace.Origin!.Column
           where column is { Number: > 0, IsGenerated: false }
               && use.Table.RowKeys.FirstOrDefault()?.Contains(column.Number) != true
               && IsSameType(field, column)
           group field by column into copies
           where !copies.Any(fixedFields.Contains)
           select copies.First(),
    ];

    // A cast that only renames the type, such as oid to integer, still needs a cast on the way back.
    private bool IsSameType(FieldPlan field, RelationColumn column) =>
        DataType.Parse(query.Catalog.TypeName(column.TypeOid, column.TypeModifier)) is var type
        && (type == field.Type.Column || (type.Name, field.Type.Column.Name) is ("varchar", "text"));

    // The object takes the row's new version, so it must also take each value that may differ from what it sent.
    private List<FieldPlan> Returned(
        TableUse use, FieldPlan version, List<FieldPlan> stored, HashSet<FieldPlan> fixedFields) =>
    [
        .. FieldsOf(use).Where(field => field != version && !fixedFields.Contains(field)
            && IsSameType(field, field.Trace.Origin!.Column)
            && (use.Table.HasBeforeUpdateTrigger || field.Type.IsRounded || !stored.Contains(field))),
    ];

    private string Obstacle(TableUse use, bool hasKey)
    {
        if (use.Table.Diverted.Contains(CommandType.Update))
        {
            return "a DO INSTEAD rule takes over its updates";
        }

        if (!hasKey && !use.Table.RowKeys.Any())
        {
            return "it has no primary key";
        }

        string[] missing =
        [
            .. hasKey ? [] : use.Table.RowKeys.First().Select(number => use.Table.Column(number)!)
                .Where(column => Holder(new Origin(use, column)) is null)
                .Select(column => column.SqlName),
            .. VersionOf(use) is null && (hasKey || particulars.Of(use.Table).HasHeirs) ? ["xmin"] : Array.Empty<string>(),
        ];
        return $"the view must add its {string.Join(" and ", missing)}";
    }

    // A row that other objects share, or that an earlier statement may just have written, is left alone if it can be.
    private List<WritePlan> Ordered(List<WritePlan> writes)
    {
        var seen = new HashSet<Relation>();
        return writes.Count < 2 ? writes :
        [
            .. from write in writes
               let isShared = !KeyFinder.IsKey(query, write.Key.Select(part => part.Field))
               orderby isShared
               select write with { OnlyWhenChanged = !seen.Add(write.Table) || isShared },
        ];
    }
}
