using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Fixing;

/// <summary>
/// Stores a new field, and adds it to the lists that lack it, so that a column takes one property and one click.
/// </summary>
internal static class StoreFixes
{
    public static IEnumerable<Fix> Store(Scene scene, Finding finding)
    {
        var field = (FieldModel)finding.Place.Part;
        var writes = scene.Type.Stores
            .Where(static store => store is { Shape: { Target: not null } and ({ Verb: Verb.Update } or { IsUpsert: true }) }
                && !store.Sql.Unchecked)
            .ToList();
        var own = writes.FindAll(store => scene.KnownColumn(field, store.Shape.Target) is not null);

        // The snapshot may show that the field comes from a table which no statement writes.
        var isCertain = own.Count == 1 || (own.Count == 0 && writes.Count == 1 && scene.Origin(field) is null);
        var listed = scene.Findings
            .Where(other => other.Rule == Descriptors.MissingColumn && ReferenceEquals(other.Subject, field))
            .SelectMany(other => ResultFixes.AddColumn(scene, other).Where(static fix => !fix.IsGuess).Take(1))
            .SelectMany(static fix => fix.Edits)
            .ToList();
        return (own.Count > 0 ? own : writes)
            .SelectMany(store =>
                Fix.From($"Store '{field.Name}' in {store.Shape.Target!.Name}", [.. Assign(scene, store, field), .. listed]))
            .AsGuesses(!isCertain);
    }

    /// <summary>Adds a field to an INSERT that lists its columns and has one row of VALUES.</summary>
    public static Edit?[] Insert(SqlEditor editor, string column, FieldModel field)
    {
        var body = editor.Body;
        var insert = body.Between(body.Find("insert"), Math.Min(body.Find("on", "conflict"), body.Find("returning")));
        var (columns, values) = (insert.From(insert.Find("(")), insert.From(insert.Find("values") + 1));
        return insert.Find("(") < insert.Find("values") && values.IsParenthesized
            && columns.Inside.SplitAtCommas() is [.., { IsEmpty: false } lastColumn] listed
            && values.Inside.SplitAtCommas() is [.., { IsEmpty: false } lastValue]
            && !listed.Exists(each => each[0].Value == column)
                ? [editor.AppendItem(lastColumn, Columns.Quoted(column)), editor.AppendItem(lastValue, Columns.Parameter(field))]
                : [null];
    }

    private static Edit?[] Assign(Scene scene, SaveStatement store, FieldModel field)
    {
        var name = scene.LikelyColumn(field, store.Shape.Target);
        var (column, parameter, body) = (Columns.Quoted(name), Columns.Parameter(field), store.Statement.Body);
        var list = body.From(body.Find("set") + 1);
        list = list.Before(Math.Min(list.FindFrom(), Math.Min(list.Find("where"), list.Find("returning"))));
        var assignments = list.SplitAtCommas();
        if (scene.EditorOf(store) is not { } editor || assignments is not [.., { IsEmpty: false } last]
            || assignments.Exists(item => item.Before(item.Find("=")).Tokens.Any(token => token.Value == name)))
        {
            return [null];
        }

        if (!store.Shape.IsUpsert)
        {
            return [editor.AppendItem(last, $"{column} = {parameter}")];
        }

        var excluded = list.Tokens.FirstOrDefault(static token => token.Is("excluded"));
        var update = editor.AppendItem(
            last, $"{column} = {(excluded.IsName ? editor.TextOf(excluded.Span) : "excluded")}.{column}");
        return store.Shape.Assignments.Any(assignment => assignment.Column.Value == name)
            ? [update]
            : [.. Insert(editor, name, field), update];
    }
}
