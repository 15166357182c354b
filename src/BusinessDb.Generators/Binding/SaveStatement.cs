using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Binding;

/// <summary>The part that a statement plays in a save. All but the first are named as in the runtime.</summary>
internal enum SaveKind
{
    /// <summary>A write that is not checked and does not say so, which the rules refuse.</summary>
    Unsafe,
    Checked,
    Refresh,
    Unchecked,
}

/// <summary>A version that a statement's WHERE compares with a column of its target.</summary>
internal sealed record VersionCheck(FieldModel Version, Comparison Comparison)
{
    public Token Column => Comparison.Column.Name;
}

/// <summary>A <c>[StoreSql]</c> or <c>[DeleteSql]</c> statement.</summary>
internal sealed class SaveStatement : BoundStatement
{
    public SaveStatement(SqlModel sql, ParameterScope fields)
        : base(sql, fields)
    {
        var checks = new List<VersionCheck>();
        foreach (var comparison in Shape.TargetComparisons)
        {
            if (ParameterOf(comparison.Parameter.Name)?.Field is { IsVersion: true } version
                && CanHold(comparison.Column, version)
                && !comparison.Column.Casts.Concat(comparison.Parameter.Casts).Any(BlursVersions))
            {
                checks.Add(new VersionCheck(version, comparison));
            }
        }

        Checks = checks;
        Kind = sql.SelfChecked ? SaveKind.Checked
            : sql.Unchecked ? SaveKind.Unchecked
            : checks.Count > 0 ? SaveKind.Checked
            : Shape is { Verb: Verb.Select, Writes: false } ? SaveKind.Refresh
            : SaveKind.Unsafe;
        Versions = Kind != SaveKind.Checked ? []
            : sql.SelfChecked ? [.. Fields.Where(static field => field.IsVersion)]
            : [.. checks.Select(static check => check.Version).Distinct()];
    }

    public SaveKind Kind { get; }

    /// <summary>The checks that the text shows, on <see cref="StatementShape.Target"/>.</summary>
    public IReadOnlyList<VersionCheck> Checks { get; }

    /// <summary>The versions that it checks, or promises to.</summary>
    public IReadOnlyList<FieldModel> Versions { get; }

    /// <summary>A write in its WITH that could overwrite a row or miss a stale one. Only the main write's rows count.</summary>
    public StatementShape? UncountedWrite => Shape.WritingWith.FirstOrDefault(write =>
        write is { Verb: Verb.Update or Verb.Merge } or { IsUpsert: true }
        || write.TargetComparisons.Any(found => ParameterOf(found.Parameter.Name)?.Field is { IsVersion: true }));

    /// <summary>The fields whose values it can write, unlike those that it only compares, returns or inserts.</summary>
    public IEnumerable<FieldModel> StoredFields
    {
        get
        {
            if (Kind == SaveKind.Refresh)
            {
                return [];
            }

            var idle = Shape.WritingWith.SelectMany(Filters).Concat(Filters(Shape))
                .Concat(Shape.Verb == Verb.Select ? [] : Shape.Outputs?.Select(static output => output.Item) ?? [])
                .Concat(Kind == SaveKind.Checked ? Shape.InsertedOnly : [])
                .Where(static phrase => !phrase.IsEmpty)
                .ToList();
            return Statement.Parameters
                .Where(token => !idle.Exists(phrase => phrase.Span.Contains(token.Span)))
                .Select(token => ParameterOf(token)?.Field)
                .OfType<FieldModel>();
        }
    }

    // UPDATE … SET fk = c.pk FROM city c WHERE c.name = @city does store the city, by looking it up.
    private static IEnumerable<Phrase> Filters(StatementShape write) =>
        Conditions.Conjuncts(write.Where).Where(conjunct => write is not { Verb: Verb.Update, HasOtherRelations: true }
            || Conditions.Comparisons(conjunct).Any(found =>
                found.Column.Relation is not null && write.IsOfTarget(found.Column)));

    // Different versions can be equal once cast to these.
    private static bool BlursVersions(string type) =>
        type is "bool" or "boolean" or "bit" or "char" or "character" or "nchar" or "real" or "float4";

    private bool CanHold(Operand column, FieldModel version)
    {
        var name = column.Name.Value;
        if (name is "xmin" or "xmax" or "cmin" or "cmax" or "ctid" or "tableoid")
        {
            return name == "xmin";
        }

        // A view can show its table's xmin under any name, but not one that is assigned or is another field's. Beside
        // other relations, such a name is as likely theirs, and theirs is not checked again after waiting for a writer.
        return !version.IsXmin
            || !(Shape.Assignments.Any(assignment => assignment.Column.Value == name)
                || Scope.Find(name) is [{ Field.IsVersion: false }]
                || (Shape.HasOtherRelations && column.Relation is null));
    }
}
