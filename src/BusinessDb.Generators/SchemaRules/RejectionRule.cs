using System.Globalization;
using System.Text.RegularExpressions;
using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>Puts PostgreSQL's own error where it belongs in the C# file.</summary>
internal static class RejectionRule
{
    public static Finding Explain(BoundStatement statement, Request request, Rejection rejection)
    {
        var place = rejection.Position > 0
            ? statement.AtRewritten(Offset(statement.Rewritten.Text, rejection.Position))
            : new Place(statement.Sql);
        var message = WithNames(statement, rejection.Message).TrimEnd('.');
        string?[] sentences =
        [
            $"PostgreSQL rejects this statement: {message} ({rejection.Code}).",
            rejection.Hint,
            place.Span is { } span && IsAboutTypes(rejection.Code) ? SentAs(statement, request, span) : null,
        ];
        return new Finding(SchemaDescriptors.Rejected, place, string.Join(" ", sentences.OfType<string>()));
    }

    // A mismatch, no such operator or function, no such cast, or a type that cannot be inferred.
    private static bool IsAboutTypes(string code) => code is "42804" or "42883" or "42846" or "42P18" or "42P08";

    // PostgreSQL counted code points from 1, in a text whose line ends were one character each.
    private static int Offset(string sql, int position)
    {
        var offset = 0;
        for (; position > 1 && offset + 1 < sql.Length; position--)
        {
            offset += char.IsHighSurrogate(sql[offset]) || (sql[offset], sql[offset + 1]) is ('\r', '\n') ? 2 : 1;
        }

        return offset;
    }

    private static string WithNames(BoundStatement statement, string message) =>
        Regex.Replace(message, @"\$([0-9]{1,5})\b", number =>
            statement.Parameters.ElementAtOrDefault(int.Parse(number.Groups[1].Value, CultureInfo.InvariantCulture) - 1)
                is { } parameter
                ? "@" + statement.Statement.Parameters.First(token => statement.ParameterOf(token) == parameter).Value
                : number.Value);

    // The error points at the parameter itself, or at the operator beside it.
    private static string? SentAs(BoundStatement statement, Request request, TextSpan span)
    {
        var body = statement.Statement.Body;
        var at = body.Tokens.TakeWhile(token => token.Span != span).Count();
        if (new[] { at, at + 1, at - 1 }.Select(index => statement.ParameterOf(body[index])).OfType<BoundParameter>()
            .FirstOrDefault() is not { } parameter)
        {
            return null;
        }

        var type = request.Parameters[statement.Parameters.TakeWhile(other => other != parameter).Count()];
        return $"'{parameter.Name}' is sent as {type.Replace($"{Request.Or}", " or ")}: change its C# type, " + (
            parameter.Field is null
                ? "or cast it in the SQL."
                : "or name the column's type in [Column(TypeName = …)].");
    }
}
