using BusinessDb.Tool.ParseTrees;

namespace BusinessDb.Tool.Catalog;

/// <summary>A table or a view.</summary>
internal sealed record Relation
{
    public required uint Oid { get; init; }

    public required string Schema { get; init; }

    /// <summary>The bare name, as the catalog holds it.</summary>
    public required string Name { get; init; }

    /// <summary>The name with its schema, quoted where SQL needs it.</summary>
    public required string SqlName { get; init; }

    /// <summary><see cref="SqlName"/>, but for a partition that of the whole table, which outlives it.</summary>
    public required string WholeName { get; init; }

    /// <summary><c>pg_class.relkind</c>.</summary>
    public required char Kind { get; init; }

    public required IReadOnlyList<RelationColumn> Columns { get; init; }

    /// <summary>The column numbers of each unique index that covers all rows, the primary key first.</summary>
    public required IReadOnlyList<int[]> UniqueKeys { get; init; }

    /// <summary>The tables that share rows with this one by inheritance.</summary>
    public required IReadOnlyList<string> Relatives { get; init; }

    /// <summary>The commands that an <c>INSTEAD OF</c> trigger or a <c>DO INSTEAD</c> rule takes over.</summary>
    public required IReadOnlySet<CommandType> Diverted { get; init; }

    /// <summary>Whether a trigger may change a row as it is updated.</summary>
    public required bool HasBeforeUpdateTrigger { get; init; }

    /// <summary>A view's query.</summary>
    public required Node? Definition { get; init; }

    public bool IsTable => Kind is 'r' or 'p';

    public bool IsView => Kind == 'v';

    /// <summary>The keys that tell all rows apart: rows may share a key that holds a NULL.</summary>
    public IEnumerable<int[]> RowKeys => UniqueKeys.Where(key => key.All(number => Column(number)!.DeclaredNotNull));

    public RelationColumn? Column(int number) => Columns.FirstOrDefault(column => column.Number == number);
}

/// <summary>A column of a table or a view. System columns have negative numbers.</summary>
internal sealed record RelationColumn
{
    public required int Number { get; init; }

    public required string Name { get; init; }

    public required string SqlName { get; init; }

    public required uint TypeOid { get; init; }

    public required int TypeModifier { get; init; }

    public required int Dimensions { get; init; }

    public required bool DeclaredNotNull { get; init; }

    /// <summary>Whether a validated <c>NOT NULL</c> is enforced here and in each table that inherits it.</summary>
    public required bool EnforcedNotNull { get; init; }

    /// <summary>Whether a <c>CHECK</c> on this column alone may rule out NULL.</summary>
    public required bool CheckedForNull { get; init; }

    /// <summary>Whether only the server may give it a value.</summary>
    public required bool IsGenerated { get; init; }

    public bool IsXmin => Number < 0 && Name == "xmin";
}
