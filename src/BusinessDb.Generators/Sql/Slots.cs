namespace BusinessDb.Generators.Sql;

/// <summary>Tells from the tokens around one token what may stand in its place.</summary>
internal static class Slots
{
    /// <summary>Whether the token is a whole condition, so that any other boolean would do as well.</summary>
    public static bool IsCondition(Phrase body, int index)
    {
        var (before, after) = (index - 1, index + 1);
        for (; body[before].Is("not") || (body[before].Is("(") && body[after].Is(")")); before--)
        {
            after += body[before].Is("(") ? 1 : 0;
        }

        var ends = after == body.Length || body[after].IsAny(
            ")", ",", "and", "or", "then", "where", "group", "having", "window", "order", "limit", "offset", "fetch", "for",
            "union", "intersect", "except", "returning", "join", "inner", "left", "right", "full", "cross", "on", "do", "when");
        return ends && body[before].Value switch
        {
            _ when body[before].Kind == TokenKind.QuotedName => false,
            "where" or "having" or "or" => true,
            "on" => !body[before - 1].Is("distinct"),
            "and" => !body[Preceding(body, before, "and", "or", "between")].Is("between"),
            "when" => body[Preceding(body, before, "case") + 1].Is("when"),
            "(" => body[after].IsAny("and", "or"),
            _ => false,
        };
    }

    /// <summary>The <c>ORDER BY</c> clause of which the token is a whole item; empty if there is none.</summary>
    public static Phrase SortingAround(Phrase body, int index)
    {
        var by = Preceding(body, index, "by", "limit", "offset", "fetch", "for", "rows", "range", "groups");
        var end = index + 1;
        while (end < body.Length && !body[end].IsAny(")", "limit", "offset", "fetch", "for", "rows", "range", "groups"))
        {
            end = body.After(end);
        }

        // In WITHIN GROUP and before a RANGE, the item's type is part of what the statement means.
        var isItem = body.Has(by - 1, "order", "by") && !body[by - 3].Is("group") && !body[end].Is("range")
            && body[index - 1].IsAny("by", ",")
            && (index + 1 == end || body[index + 1].IsAny(",", "asc", "desc", "nulls"));
        return isItem ? body.Between(by - 1, end) : default;
    }

    /// <summary>The nearest of some words before an index and within its brackets, or else a negative index.</summary>
    private static int Preceding(Phrase body, int index, params ReadOnlySpan<string> words)
    {
        for (var (i, depth) = (index - 1, 0); i >= 0 && depth >= 0; i--)
        {
            depth += body[i].Closes || body[i].Is("end") ? 1 : body[i].Opens ? -1 : 0;
            if (depth == 0 && body[i].IsAny(words))
            {
                return i;
            }

            depth -= depth > 0 && body[i].Is("case") ? 1 : 0;
        }

        return -2;
    }
}
