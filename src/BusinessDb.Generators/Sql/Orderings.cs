namespace BusinessDb.Generators.Sql;

/// <summary>Finds the lists that sort or group rows, at any depth of a statement.</summary>
internal static class Orderings
{
    /// <summary>Each token that is a whole item of such a list, in any parentheses and casts, and its clause.</summary>
    public static IEnumerable<(string Clause, Token Token)> LoneTokens(Phrase body)
    {
        for (var i = 0; i < body.Length; i++)
        {
            var isDistinct = body.Has(i, "distinct", "on", "(");
            if (!isDistinct && !(body[i].IsAny("order", "group", "partition") && body.Has(i + 1, "by")))
            {
                continue;
            }

            var clause = $"{body[i].Value} {body[i + 1].Value}".ToUpperInvariant();
            foreach (var item in UpToNextClause(body.From(i + (isDistinct ? 3 : 2))).SplitAtCommas())
            {
                if (Lone(item) is { } token)
                {
                    yield return (clause, token);
                }
            }
        }
    }

    private static Phrase UpToNextClause(Phrase rest)
    {
        var end = 0;
        while (end < rest.Length && !rest[end].Closes && !(StartsClause(rest[end]) && rest.Has(end, rest[end].Value)))
        {
            end = rest.After(end);
        }

        return rest.Before(end);
    }

    private static bool StartsClause(Token word) => word.IsAny(
        "order", "having", "window", "limit", "offset", "fetch", "for", "union", "intersect", "except", "returning", "on",
        "rows", "range", "groups");

    private static Token? Lone(Phrase item)
    {
        var length = item[0].Is("cast") ? item.After(1) : item.After(0);
        if (length < item.Length && !item[length].IsAny("asc", "desc", "nulls", "collate", "using", "::"))
        {
            return null;
        }

        var end = item.Tokens.TakeWhile(static token => !token.IsAny("asc", "desc", "nulls", "collate", "using")).Count();
        return Operand.Read(item.Before(end)) is { Core: [var only] } ? only : null;
    }
}
