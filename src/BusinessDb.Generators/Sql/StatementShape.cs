namespace BusinessDb.Generators.Sql;

internal enum Verb
{
    Other,

    /// <summary>SELECT, VALUES or TABLE.</summary>
    Select,
    Insert,
    Update,
    Delete,
    Merge,
    Do,
    TransactionControl,
}

/// <summary>The relation that a statement writes.</summary>
/// <param name="Path">Its dotted name, as written.</param>
/// <param name="Alias">Its alias, which hides that name from the rest of the statement.</param>
internal sealed record Target(Phrase Path, string? Alias)
{
    public string Name => Path.Last.Value;

    public string? Schema => Path[Path.Length - 3].Value;
}

/// <summary>A column of the target that SET or an INSERT list gives a value.</summary>
/// <param name="Column">The column's name.</param>
/// <param name="Value">The expression for the whole column; empty where the text does not pair them.</param>
internal sealed record Assignment(Token Column, Phrase Value)
{
    /// <summary>The parameter, if the value is just that, perhaps cast.</summary>
    public Operand? Parameter => Operand.Read(Value) is { IsParameter: true } parameter ? parameter : null;
}

/// <summary>An item of SET. A row of plain values counts as an item for each of its columns.</summary>
/// <param name="Column">What stands before the equals sign.</param>
/// <param name="Value">What stands after it.</param>
internal sealed record SetItem(Phrase Column, Phrase Value);

/// <summary>What can be told of a statement without parsing its expressions.</summary>
internal sealed record StatementShape(Verb Verb, Token Keyword)
{
    public Target? Target { get; init; }

    /// <summary>Whether a FROM or USING clause brings in relations besides the target.</summary>
    public bool HasOtherRelations => !OtherRelations.IsEmpty;

    /// <summary>What follows that FROM or USING.</summary>
    public Phrase OtherRelations { get; init; }

    /// <summary>What follows the SET of an UPDATE or of an upsert's DO UPDATE.</summary>
    public Phrase Set { get; init; }

    /// <summary>The items of <see cref="Set"/>; none unless all are well formed.</summary>
    public IReadOnlyList<SetItem> SetItems =>
        Set.SplitAtCommas().SelectMany(ShapeReader.ReadSetItems).ToList() is var items
        && items.TrueForAll(static item => !item.Column.IsEmpty && !item.Value.IsEmpty) ? items : [];

    /// <summary>The WHERE of an UPDATE, of a DELETE, or of an upsert's DO UPDATE.</summary>
    public Phrase Where { get; init; }

    public IReadOnlyList<Assignment> Assignments { get; init; } = [];

    /// <summary>Whether it is an INSERT with a DO UPDATE.</summary>
    public bool IsUpsert { get; init; }

    /// <summary>The values that an upsert gives a new row but certainly not one that exists.</summary>
    public IReadOnlyList<Phrase> InsertedOnly { get; init; } = [];

    /// <summary>Whether it has a result set; null if the text does not tell.</summary>
    public bool? ReturnsRows { get; init; }

    /// <summary>The select list or RETURNING list; null if there is none to read.</summary>
    public IReadOnlyList<OutputColumn>? Outputs { get; init; }

    /// <summary>The data-modifying statements in its WITH.</summary>
    public IReadOnlyList<StatementShape> WritingWith { get; init; } = [];

    public bool Writes => Verb is Verb.Insert or Verb.Update or Verb.Delete or Verb.Merge || WritingWith.Count > 0;

    /// <summary>The first data-modifying statement in its WITH, or else itself.</summary>
    public StatementShape FirstWrite => WritingWith is [var first, ..] ? first : this;

    /// <summary>Whether it can stand inside a WITH, and take a RETURNING, on every supported server.</summary>
    public bool IsPlainWrite =>
        Verb is Verb.Insert or Verb.Update or Verb.Delete && WritingWith.Count == 0 && !Where.Has(0, "current", "of");

    /// <summary>The names of all result columns; null if any is uncertain.</summary>
    public IReadOnlyList<string>? ColumnNames =>
        Outputs is not null && Outputs.All(static output => output.Name is not null)
            ? [.. Outputs.Select(static output => output.Name!.Value.Value)]
            : null;

    /// <summary>The comparisons that every touched row must pass, on columns that can be the target's own.</summary>
    public IEnumerable<Comparison> TargetComparisons =>
        Conditions.Conjuncts(Where).SelectMany(Conditions.Comparisons).Where(found => IsOfTarget(found.Column));

    /// <summary>Whether a column is unqualified, or qualified by the name or alias of the target.</summary>
    public bool IsOfTarget(Operand column) => (Target, column.Relation, column.Schema) switch
    {
        (null, _, _) => false,
        (_, null, _) => true,
        ({ Alias: { } alias }, var relation, var schema) => relation == alias && schema is null,
        (var target, var relation, var schema) => relation == target.Name
            && (schema is null || schema == target.Schema || (target.Schema is null && !HasOtherRelations)),
    };
}
