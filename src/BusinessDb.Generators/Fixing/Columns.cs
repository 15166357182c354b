using System.Text.RegularExpressions;
using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Fixing;

/// <summary>Finds what a field's column is called in a table, which a view or a fetch may have renamed, and spells it.</summary>
internal static class Columns
{
    private static readonly Regex Plain = new(@"^[a-z_][a-z0-9_]*\z");

    private static readonly HashSet<string> Reserved =
    [
        .. """
        all analyse analyze and any array as asc asymmetric authorization binary both case cast check collate collation column
        concurrently constraint create cross current_catalog current_date current_role current_schema current_time
        current_timestamp current_user default deferrable desc distinct do else end except false fetch for foreign freeze from
        full grant group having ilike in initially inner intersect into is isnull join lateral leading left like limit localtime
        localtimestamp natural not notnull null offset on only or order outer overlaps placing primary references returning
        right select session_user similar some symmetric system_user table tablesample then to trailing true union unique user
        using variadic verbose when where window with
        """.Split(' ', '\r', '\n'),
    ];

    public static string Quoted(string name) =>
        Plain.IsMatch(name) && !Reserved.Contains(name) ? name : $"\"{name.Replace("\"", "\"\"")}\"";

    public static string Parameter(FieldModel field) =>
        "@" + (field.Column.All(static c => char.IsLetterOrDigit(c) || c == '_') && !char.IsDigit(field.Column[0])
            ? field.Column
            : field.Name);

    /// <summary>The column of a table that the fetch is traced to, if there is a snapshot that knows.</summary>
    public static ResultColumn? Origin(this Scene scene, FieldModel field) =>
        scene.Fetched()?.ColumnsOf(field, scene.Type) is [{ Table: not null } column] ? column : null;

    public static bool IsIn(this ResultColumn column, Target target) => target.Schema is null
        ? column.Table!.Replace("\"", "").EndsWith($".{target.Name}", StringComparison.Ordinal)
        : column.Table!.Replace("\"", "") == $"{target.Schema}.{target.Name}";

    public static bool Is(this Target? one, Target? other) =>
        one is not null && other is not null && one.Name == other.Name
            && (one.Schema ?? other.Schema) == (other.Schema ?? one.Schema);

    /// <summary>The field's column in a relation, where the snapshot or another statement shows that it has one.</summary>
    public static string? KnownColumn(this Scene scene, FieldModel field, Target? relation) =>
        relation is null ? null
        : scene.Origin(field) is { } origin && origin.IsIn(relation) ? origin.Column
        : Uses(scene.Type, field, relation).FirstOrDefault()
            ?? (relation.Is(scene.Type.Fetch?.SoleRelation()) ? PlacementRules.SourceOf(scene.Type, field) : null);

    /// <summary>The field's column in a relation, or else the likeliest name for it.</summary>
    public static string LikelyColumn(this Scene scene, FieldModel field, Target? relation) =>
        scene.KnownColumn(field, relation)
        ?? (field.IsXmin ? "xmin" : scene.Type.Fetch is null ? null : PlacementRules.SourceOf(scene.Type, field))
        ?? field.Column;

    /// <summary>A column of a statement's target, qualified where another relation could have one of that name.</summary>
    public static string OfTarget(this SqlEditor editor, string column) =>
        editor.Statement.Shape is { Target: { } target } shape
            && (shape.HasOtherRelations || shape.IsUpsert || target.Alias is not null)
            ? $"{Quoted(target.Alias ?? target.Name)}.{Quoted(column)}"
            : Quoted(column);

    private static IEnumerable<string> Uses(BoundType type, FieldModel field, Target relation) =>
        from statement in type.Stores.Concat(type.Deletes)
        where relation.Is(statement.Shape.Target)
        let shape = statement.Shape
        from use in shape.Assignments.Select(static each => (each.Column, each.Parameter))
            .Concat(shape.TargetComparisons.Select(each => (Column: each.Column.Name, Parameter: (Operand?)each.Parameter)))
        where use.Parameter is not null && statement.ParameterOf(use.Parameter.Name)?.Field == field
        select use.Column.Value;
}
