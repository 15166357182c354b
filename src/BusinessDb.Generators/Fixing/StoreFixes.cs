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
        if (store.Shape.Assignments.Any(assignment => assignment.Column.Value == name))
        {
            return [update];
        }

        var insert = body.Between(body.Find("insert"), body.Find("on", "conflict"));
        var (columns, values) = (insert.From(insert.Find("(")), insert.From(insert.Find("values") + 1));
        return insert.Find("(") < insert.Find("values") && values.IsParenthesized
            && columns.Inside.SplitAtCommas() is [.., { IsEmpty: false } lastColumn]
            && values.Inside.SplitAtCommas() is [.., { IsEmpty: false } lastValue]
                ? [editor.AppendItem(lastColumn, column), editor.AppendItem(lastValue, parameter), update]
                : [null];
    }
}
