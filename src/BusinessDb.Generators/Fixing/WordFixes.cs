using System.Globalization;
using System.Text.RegularExpressions;
using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Fixing;

/// <summary>Fixes the word of the SQL that a finding points at.</summary>
internal static class WordFixes
{
    // PostgreSQL words its hints in the server's language. In another, there is no fix.
    private static readonly Regex Hint = new("""Perhaps you meant to reference the column "[^"]*\.([^".]*)"\.""");

    public static IEnumerable<Fix> CorrectParameter(Scene scene, Finding finding) =>
        Rewrite(scene, finding, static (editor, rest) =>
            Suggestion.Nearest(rest[0].Value, editor.Statement.Scope.Spellings) is { } name ? "@" + name : null);

    public static IEnumerable<Fix> RewritePlaceholder(Scene scene, Finding finding) => Rewrite(scene, finding, (editor, rest) =>
        (Placeholders.In(editor.Statement.Statement).First(found => found.Span == finding.Place.Span).Name
            ?? Positional(editor.Statement, rest[0])) is { } name
            ? "@" + name
            : null);

    public static IEnumerable<Fix> CorrectColumn(Scene scene, Finding finding) => Rewrite(scene, finding, (editor, rest) =>
        rest[0].Value == "xmin" && editor.Statement is SaveStatement { Versions: [var version] }
            ? IsLabel(editor.Statement, rest[0])
                ? Columns.Quoted(version.Column)
                : $"xmin {editor.Keyword("AS")} {Columns.Quoted(version.Column)}"
            : Suggestion.Nearest(rest[0].Value, scene.Type.Model.Fields.Select(static field => field.Column)) is { } name
                ? Columns.Quoted(name)
                : null);

    public static IEnumerable<Fix> UseOwnParameter(Scene scene, Finding finding) => Rewrite(scene, finding, (_, _) =>
        finding.Subject is FieldModel { IsUpdatable: true } owner ? Columns.Parameter(owner) : null);

    public static IEnumerable<Fix> Cast(Scene scene, Finding finding) => Rewrite(scene, finding, (editor, rest) =>
        finding.Proposed is [var cast] ? editor.TextOf(rest[0].Span) + cast : null);

    public static IEnumerable<Fix> TakeHint(Scene scene, Finding finding) =>
        scene.EditorAt(finding) is { } editor && Hint.Match(finding.Message) is { Success: true } hint
        && From(editor, finding) is var rest && rest[rest.NameLength() - 1] is { IsName: true } name
        && name.Value != hint.Groups[1].Value
            ? Fix.From($"Write '{hint.Groups[1].Value}'", editor.Replace(name.Span, Columns.Quoted(hint.Groups[1].Value)))
            : [];

    public static IEnumerable<Fix> UseAny(Scene scene, Finding finding)
    {
        if (scene.EditorAt(finding) is not { } editor)
        {
            return [];
        }

        var (body, list) = (editor.Body, editor.Body.Length - From(editor, finding).Length);
        var parentheses = body[list - 1].Is("(") ? 1 : 0;
        var negation = body[list - parentheses - 2].Is("not") ? 1 : 0;
        var text = $"{editor.Keyword(negation == 0 ? "= ANY" : "<> ALL")}({editor.TextOf(body[list].Span)})";
        return Fix.From(
            $"Write '{text}'",
            editor.Replace(body.Between(list - parentheses - 1 - negation, list + parentheses + 1).Span, text));
    }

    /// <summary>Whether the name of a result column follows an expression, rather than being that of a column.</summary>
    public static bool IsLabel(BoundStatement statement, Token name) =>
        statement.Shape.Outputs!.Any(output => output.Name == name && Operand.Read(output.Item) is null);

    private static IEnumerable<Fix> Rewrite(Scene scene, Finding finding, Func<SqlEditor, Phrase, string?> rewrite) =>
        scene.EditorAt(finding) is { } editor && finding.Place.Span is { } span
            && rewrite(editor, From(editor, finding)) is { } text
            ? Fix.From($"Write '{text}'", editor.Replace(span, text))
            : [];

    // The statement from the token that the finding points at.
    private static Phrase From(SqlEditor editor, Finding finding) =>
        editor.Body.From(editor.Body.Tokens.TakeWhile(token => token.Span.End <= finding.Place.Span?.Start).Count());

    private static string? Positional(BoundStatement statement, Token token) =>
        token.Kind == TokenKind.Positional
        && int.TryParse(token.Value.Substring(1), NumberStyles.None, CultureInfo.InvariantCulture, out var number)
            ? statement.Method?.Arguments.ElementAtOrDefault(number - 1)?.Name
            : null;
}
