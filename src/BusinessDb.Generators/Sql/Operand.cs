namespace BusinessDb.Generators.Sql;

/// <summary>An expression that is just a column or a parameter, in any parentheses and casts.</summary>
/// <param name="Core">The dotted name or the parameter.</param>
/// <param name="Casts">The names of the types that it is cast to.</param>
internal sealed record Operand(Phrase Core, IReadOnlyList<string> Casts)
{
    public bool IsParameter => Core[0].Kind == TokenKind.Parameter;

    public Token Name => Core.Last;

    /// <summary>The relation that qualifies the column, if any.</summary>
    public string? Relation => Core[Core.Length - 3].Value;

    /// <summary>The schema that qualifies the relation, if any.</summary>
    public string? Schema => Core[Core.Length - 5].Value;

    /// <summary>Gives null for any other expression.</summary>
    public static Operand? Read(Phrase expression)
    {
        var casts = new List<string>();
        while (true)
        {
            var colons = expression.Find("::");
            if (colons < expression.Length)
            {
                if (!ReadTypes(expression.From(colons + 1), casts))
                {
                    return null;
                }

                expression = expression.Before(colons);
            }
            else if (expression[0].Is("cast") && expression.From(1).IsParenthesized)
            {
                var inside = expression.From(1).Inside;
                if (!ReadTypes(inside.From(inside.Find("as") + 1), casts))
                {
                    return null;
                }

                expression = inside.Before(inside.Find("as"));
            }
            else if (expression.IsParenthesized)
            {
                expression = expression.Inside;
            }
            else
            {
                return IsColumnOrParameter(expression) ? new Operand(expression, casts) : null;
            }
        }
    }

    private static bool IsColumnOrParameter(Phrase expression) => expression.Length == 1
        ? expression[0].Kind == TokenKind.Parameter || (expression[0].IsName && !IsValueKeyword(expression[0]))
        : expression.Length > 1 && expression.NameLength() == expression.Length;

    private static bool IsValueKeyword(Token word) => word.IsAny(
        "null", "true", "false", "default", "not", "user", "current_user", "session_user", "system_user",
        "current_role", "current_catalog", "current_schema", "current_date", "current_time", "current_timestamp",
        "localtime", "localtimestamp");

    // Strict, because whatever followed a type unnoticed (IS FALSE, say) would change the expression's meaning.
    private static bool ReadTypes(Phrase types, List<string> casts)
    {
        while (types.NameLength() is > 0 and var index)
        {
            var hasTwoWords = types[index].IsAny("precision", "varying");
            casts.Add(types[index - 1].Value + (hasTwoWords ? " " + types[index++].Value : ""));
            index = types[index].Is("(") ? types.After(index) : index;
            index += types[index].IsAny("with", "without") && types.Has(index + 1, "time", "zone") ? 3 : 0;
            index += types.Has(index, "[", "]") ? 2 : 0;
            if (!types[index].Is("::"))
            {
                return index == types.Length;
            }

            types = types.From(index + 1);
        }

        return false;
    }
}
