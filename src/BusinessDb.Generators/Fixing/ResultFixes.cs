using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Sql;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace BusinessDb.Generators.Fixing;

/// <summary>Adds to a select list or to RETURNING.</summary>
internal static class ResultFixes
{
    private static readonly string[] SetOperators = ["union", "intersect", "except"];

    // All the statement's versions at once, since it can take only one RETURNING.
    public static IEnumerable<Fix> ReturnVersion(Scene scene, Finding finding) =>
        scene.EditorAt(finding) is { Statement: SaveStatement statement } editor
            ? ReturnAll(scene, editor, statement.Versions.Where(version => scene.Findings.Any(other =>
                other.Rule == finding.Rule && other.Place == statement.At(statement.MentionOf(version)))))
            : [];

    public static IEnumerable<Fix> ReturnKey(Scene scene, Finding finding) =>
        scene.EditorAt(finding) is { Statement: { Sql.Role: SqlRole.Create } statement } editor
        && statement.Method!.Result.BusinessClass == scene.Type.Model.Name.Qualified
            ? ReturnAll(scene, editor, scene.Type.Key)
            : [];

    public static IEnumerable<Fix> ReturnChanged(Scene scene, Finding finding) =>
        scene.EditorAt(finding) is { } editor && finding.Subject is IEnumerable<FieldModel> fields
            ? ReturnAll(scene, editor, fields)
            : [];

    public static IEnumerable<Fix> AddColumn(Scene scene, Finding finding)
    {
        var editor = finding.Place.Part is FieldModel ? scene.EditorOf(scene.Type.Fetch) : scene.EditorAt(finding);
        var (field, near) = (finding.Subject as FieldModel, finding.Proposed is [var proposed] ? proposed : null);
        var name = field?.Column ?? (finding.Subject as RowMember)?.Column ?? (finding.Subject as ChildField)?.Column;
        if (editor is null || name is null)
        {
            return ReturnVersion(scene, finding);
        }

        var outputs = editor.Statement.Shape.Outputs ?? [];
        var namesake = outputs.FirstOrDefault(output => near is not null && output.Name?.Value == near);
        var isMisspelt = namesake is not null && WordFixes.IsLabel(editor.Statement, namesake.Name!.Value);

        // A column of a like name may be another one, as phone is beside phone2. Adding one fails loudly if it is wrong.
        var added = Add(scene, editor, field, name).ToList();
        var renamed = near is null ? []
            : namesake is null ? NameColumn(scene, field, near)
            : Fix.From(
                $"Return '{near}' as '{name}'",
                isMisspelt
                    ? editor.Replace(namesake.Name!.Value.Span, Columns.Quoted(name))
                    : editor.After(namesake.Item.Last, $" {editor.Keyword("AS")} {Columns.Quoted(name)}"));
        return isMisspelt || added.Count == 0 ? [.. renamed, .. added.AsGuesses()] : [.. added, .. renamed.AsGuesses()];
    }

    /// <summary>An item of RETURNING: a column of the target, under the name of a field's column.</summary>
    public static string Item(SqlEditor editor, string column, string name) =>
        (editor.Statement.Shape.HasOtherRelations ? editor.OfTarget(column) : Columns.Quoted(column))
        + (column == name ? "" : $" {editor.Keyword("AS")} {Columns.Quoted(name)}");

    public static Edit? Return(SqlEditor editor, IEnumerable<string> items)
    {
        var (body, text) = (editor.Body, string.Join(", ", items));
        return editor.Statement.Shape switch
        {
            { Verb: not (Verb.Insert or Verb.Update or Verb.Delete) } => null,
            { Outputs: [.., { Item.IsEmpty: false } last] } => editor.AppendItem(last.Item, text),
            { ReturnsRows: false } => editor.AppendClause(
                body.Last,
                $"{editor.Keyword("RETURNING")} {text}",
                body.Tokens.LastOrDefault(static token => token.IsAny("where", "values")) is { IsName: true } clause
                    ? clause
                    : body.Last),
            _ => null,
        };
    }

    public static IEnumerable<Fix> ReturnAll(Scene scene, SqlEditor editor, IEnumerable<FieldModel> fields)
    {
        var target = editor.Statement.Shape.Target;
        var items = fields.Select(field => Item(editor, scene.LikelyColumn(field, target), field.Column)).ToList();
        return items.Count == 0 ? [] : Fix.From($"Return {string.Join(", ", items)}", Return(editor, items));
    }

    private static IEnumerable<Fix> Add(Scene scene, SqlEditor editor, FieldModel? field, string name)
    {
        var (shape, body) = (editor.Statement.Shape, editor.Body);
        if (shape.Outputs is not [.., { Item.IsEmpty: false } last] || SetOperators.Any(word => body.Find(word) < body.Length))
        {
            return [];
        }

        var relation = shape.Target ?? editor.Statement.SoleRelation();
        var isOwn = field is not null && scene.Type.Model.Fields.Contains(field);
        var column = (isOwn ? scene.KnownColumn(field!, relation) : null) ?? name;

        // What a * lacks is not there, but for a key under another name and the xmin of a table. A view has no xmin.
        var isView = relation is not null && editor.Statement == scene.Type.Fetch
            && scene.Fetched()?.Columns.Any(each => each.Table is not null && each.IsIn(relation)) == false;
        if (column == "xmin" ? isView : column == name && shape.Outputs.Any(static output => output.Item.Last.Is("*")))
        {
            return [];
        }

        var qualifiers = shape.Outputs.Select(output => output.Item[1].Is(".") ? editor.TextOf(output.Item[0].Span) + "." : "");
        var item = (qualifiers.Distinct().ToList() is [var shared] && !shape.HasOtherRelations ? shared : "")
            + Item(editor, column, name);
        return Fix.From($"Add '{item}' to the list", editor.AppendItem(last.Item, item, mayBeShared: true));
    }

    private static IEnumerable<Fix> NameColumn(Scene scene, FieldModel? field, string column)
    {
        if (scene.SyntaxOf<PropertyDeclarationSyntax>(field) is not { } property)
        {
            return [];
        }

        var literal = SymbolDisplay.FormatLiteral(column, quote: true);
        var edit = DeclarationFixes.AttributesOf(scene, field!, "Column").FirstOrDefault() switch
        {
            { ArgumentList.Arguments: [{ NameEquals: null } name, ..] } => Edits.Replace(name.Expression, literal),
            { ArgumentList.Arguments: [var first, ..] } => Edits.Before(first, $"{literal}, "),
            { } bare => Edits.Replace(bare, $"{bare.Name}({literal})"),
            null => Edits.AddAttribute(
                property, $"{scene.Attribute("System.ComponentModel.DataAnnotations.Schema.Column", property)}({literal})"),
        };
        return Fix.From($"Read '{field!.Name}' from '{column}'", edit);
    }
}
