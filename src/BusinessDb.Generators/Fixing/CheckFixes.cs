using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Fixing;

/// <summary>Completes the WHERE of a write.</summary>
internal static class CheckFixes
{
    public static IEnumerable<Fix> AddCheck(Scene scene, Finding finding)
    {
        if (scene.EditorAt(finding) is not { Statement: SaveStatement statement } editor)
        {
            return [];
        }

        if (VersionAdvice.Unmarked(scene.Type, statement) is not null)
        {
            return DeclarationFixes.MarkVersion(scene, finding);
        }

        // An UPDATE or DELETE with no WHERE lacks more than its check, and a version that is mentioned was meant for something.
        if (statement is not { Kind: SaveKind.Unsafe, UncountedWrite: null, Shape: { Target: { } target } shape }
            || !(shape.IsUpsert || shape is { Verb: Verb.Update or Verb.Delete, Where.IsEmpty: false, IsPlainWrite: true })
            || statement.Fields.Any(static field => field.IsVersion))
        {
            return [];
        }

        var (versions, isCertain) = VersionsOf(scene, statement, target);
        return versions.SelectMany(version => Fix.From($"Check '{version.Name}'", Check(scene, editor, version)))
            .AsGuesses(!isCertain);
    }

    public static IEnumerable<Fix> AddKey(Scene scene, Finding finding)
    {
        var editor = scene.EditorAt(finding);
        var columns = scene.Type.Key.Select(field => scene.KnownColumn(field, editor?.Statement.Shape.Target)).ToList();
        return editor is null || columns.Count == 0 || columns.Contains(null) ? [] : Fix.From(
            "Name the row by its key",
            Conjoin(editor, string.Join(
                $" {editor.Keyword("AND")} ",
                columns.Zip(scene.Type.Key, (column, field) => $"{editor.OfTarget(column!)} = {Columns.Parameter(field)}"))));
    }

    // The versions that can be the target's. One is certain if something ties it to the target, or the class has no other table.
    private static (List<FieldModel> Versions, bool IsCertain) VersionsOf(Scene scene, SaveStatement statement, Target target)
    {
        var type = scene.Type;
        var siblings = statement.Sql.Role == SqlRole.Store ? type.Stores : type.Deletes;
        var others = type.Stores.Concat(type.Deletes).Where(other => !target.Is(other.Shape.Target)).ToList();
        var free = type.Model.Fields
            .Where(field => field.IsVersion && !siblings.Concat(others).Any(other => other.Versions.Contains(field)))
            .ToList();
        var tied = free.FindAll(version => scene.Origin(version)?.IsIn(target) == true) is [_, ..] traced ? traced
            : free.FindAll(version => type.Stores.Concat(type.Deletes).Any(other => other.Versions.Contains(version))
                || IsSelectedFrom(type, version, target)
                || Names.Loose(version.Column).Replace("XMIN", "").Replace("VERSION", "") == Names.Loose(target.Name));
        return tied.Count > 0
            ? (tied, tied.Count == 1)
            : (free, free.Count == 1 && !others.Exists(static other => other.Kind == SaveKind.Unsafe)
                && (scene.Origin(free[0]) is null || target.Is(type.Fetch?.SoleRelation())));
    }

    // As in SELECT a.xmin AS version FROM person p JOIN address a.
    private static bool IsSelectedFrom(BoundType type, FieldModel version, Target target)
    {
        var body = type.Fetch!.Statement.Body;
        var item = type.Fetch.Shape.Outputs?.FirstOrDefault(output => output.Name?.Value == version.Column)?.Item ?? default;
        return item[1].Is(".") && (item[0].Value == target.Name || Enumerable.Range(0, body.Length).Any(i =>
            body[i].IsName && body[i].Value == target.Name && body[body[i + 1].Is("as") ? i + 2 : i + 1].Value == item[0].Value));
    }

    private static IEnumerable<Edit?> Check(Scene scene, SqlEditor editor, FieldModel version)
    {
        var statement = (SaveStatement)editor.Statement;
        var column = scene.LikelyColumn(version, statement.Shape.Target);
        var comesBack = statement.Sql.Role != SqlRole.Store
            || scene.Type.Stores.SkipWhile(store => store != statement).Any(Returns);
        return
        [
            .. Conjoin(editor, $"{editor.OfTarget(column)} = {Columns.Parameter(version)}"),
            .. comesBack ? [] : new[] { ResultFixes.Return(editor, [ResultFixes.Item(editor, column, version.Column)]) },
        ];

        // A write's * has its table's columns, but not xmin.
        bool Returns(SaveStatement store) => (store.Shape.Outputs ?? []).Any(output => output.KnownName is { } name
            ? scene.Type.Columns.Find(name).Contains(version)
            : output.Item.Last.Is("*") && (store.Kind == SaveKind.Refresh || (store == statement && column != "xmin")));
    }

    private static Edit?[] Conjoin(SqlEditor editor, string condition)
    {
        var (body, where) = (editor.Body, editor.Statement.Shape.Where);
        if (where.IsEmpty)
        {
            var clauses = body.Before(body.Find("returning"));
            var onConflict = body[body.Find("on", "conflict")];
            return [editor.AppendClause(clauses.Last, $"{editor.Keyword("WHERE")} {condition}", onConflict)];
        }

        var text = $"{editor.Keyword("AND")} {condition}";
        if (where.Find("or") < where.Length)
        {
            return [editor.Before(where[0], "("), editor.After(where.Last, $") {text}")];
        }

        var lastAnd = where.Tokens.LastOrDefault(static token => token.Is("and"));
        return [lastAnd.Is("and") ? editor.AppendClause(where.Last, text, lastAnd) : editor.After(where.Last, $" {text}")];
    }
}
