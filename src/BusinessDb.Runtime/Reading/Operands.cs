using System.Text;
using System.Text.RegularExpressions;

namespace BusinessDb.Reading;

/// <summary>
/// Puts a fragment in parentheses where it stands as a condition or another operand, so that an OR in it cannot escape.
/// Elsewhere it may be a sort order, a list or a whole clause, which SQL does not allow in parentheses.
/// </summary>
internal static partial class Operands
{
    public static string Enclose(string sql, List<Range> fragments)
    {
        var (starts, tokens) = (new List<int>(), new List<string>());
        foreach (var token in Token().EnumerateMatches(sql))
        {
            if (sql.AsSpan(token.Index, token.Length) is not (['-', '-', ..] or ['/', '*', ..]) and var text)
            {
                starts.Add(token.Index);
                tokens.Add(text.ToString().ToLowerInvariant());
            }
        }

        var brackets = fragments
            .Where(each => IsOperand(tokens, TokenAt(each.Start.Value), TokenAt(each.End.Value)))
            .SelectMany(each => new[] { (At: each.Start.Value, '('), (At: each.End.Value, ')') })
            .OrderBy(each => each.At);
        var (enclosed, done) = (new StringBuilder(), 0);
        foreach (var (at, bracket) in brackets)
        {
            enclosed.Append(sql, done, at - done).Append(bracket);
            done = at;
        }

        return enclosed.Append(sql, done, sql.Length - done).ToString();

        int TokenAt(int offset) => starts.BinarySearch(offset) is var index && index < 0 ? ~index : index;
    }

    private static bool IsOperand(List<string> tokens, int start, int end)
    {
        // None of these is an expression by itself: nothing, "NOT", "a +", "ANY(…)", the "f" of "f(x)".
        if (start == end || At(end - 1) is "not" or "and" or "or" || IsOperator(At(end - 1))
            || At(start) is "any" or "all" or "some" || At(end) is "(" or ".")
        {
            return false;
        }

        var before = start - 1;
        while (At(before) is "not")
        {
            before--;
        }

        return At(before) switch
        {
            "where" or "and" or "or" or "on" or "having" or "when" or "between" or "like" or "ilike" => true,
            "from" => At(before - 1) is "distinct",
            "*" => !BeginsItem(At(before - 1)) && At(before - 1) is not ".",
            var previous when BeginsItem(previous) => before < start - 1 || IsOperator(At(end))
                || At(end) is "and" or "or" or "is" or "isnull" or "notnull" or "::"
                || At(end) is "not" or "in" or "between" or "like" or "ilike",
            var previous => IsOperator(previous),
        };

        string At(int index) => tokens.ElementAtOrDefault(index) ?? "";
    }

    private static bool BeginsItem(string token) =>
        token is "(" or "[" or "," or "select" or "distinct" or "returning" or "by" or "then" or "else";

    private static bool IsOperator(string token) => token is [var only] && "+-*/<>=~!@#%^&|`?".Contains(only);

    [GeneratedRegex(
        """
        --[^\r\n]*
        | /\* (?> (?<open>/\*) | (?<-open>\*/) | (?!\*/). )* \*/
        | [eE]' (?> [^'\\]+ | \\. | '' )* '
        | '[^']*' | "[^"]*"
        | \$ (?<tag> (?![0-9]) \w* ) \$ .*? \$ \k<tag> \$
        | [\w$]+ | :: | \S
        """,
        RegexOptions.IgnorePatternWhitespace | RegexOptions.Singleline)]
    private static partial Regex Token();
}
