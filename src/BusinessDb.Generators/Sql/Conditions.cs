namespace BusinessDb.Generators.Sql;

/// <summary>A column that must equal a parameter for a row to be touched.</summary>
internal sealed record Comparison(Operand Column, Operand Parameter);

/// <summary>Reads what a WHERE clause certainly demands of every row.</summary>
internal static class Conditions
{
    /// <summary>The parts that AND joins. A condition with an OR on its top level is one part.</summary>
    public static List<Phrase> Conjuncts(Phrase condition)
    {
        var conjuncts = new List<Phrase>();
        var pending = new Stack<Phrase>([condition]);
        while (pending.Count > 0)
        {
            var phrase = pending.Pop();
            if (phrase.IsParenthesized && !IsQuery(phrase.Inside))
            {
                pending.Push(phrase.Inside);
            }
            else if (SplitAtAnd(phrase) is { Count: > 1 } parts)
            {
                parts.Reverse();
                parts.ForEach(pending.Push);
            }
            else if (!phrase.IsEmpty)
            {
                conjuncts.Add(phrase);
            }
        }

        return conjuncts;
    }

    public static IEnumerable<Comparison> Comparisons(Phrase conjunct)
    {
        var (index, length) = conjunct.Find("=") is var equals && equals < conjunct.Length
            ? (equals, 1)
            : (conjunct.Find("is", "not", "distinct", "from"), 4);
        var lefts = RowItems(conjunct.Before(index));
        var rights = RowItems(conjunct.From(index + length));
        for (var i = 0; lefts.Count == rights.Count && i < lefts.Count; i++)
        {
            if ((Operand.Read(lefts[i]), Operand.Read(rights[i])) is ({ } left, { } right)
                && left.IsParameter != right.IsParameter)
            {
                yield return left.IsParameter ? new Comparison(right, left) : new Comparison(left, right);
            }
        }
    }

    /// <summary>The items of <c>(a, b)</c> or <c>ROW(a, b)</c>, or else the expression itself.</summary>
    public static List<Phrase> RowItems(Phrase expression)
    {
        var row = expression[0].Is("row") ? expression.From(1) : expression;
        return row.IsParenthesized && !IsQuery(row.Inside) ? row.Inside.SplitAtCommas() : [expression];
    }

    private static bool IsQuery(Phrase phrase)
    {
        while (phrase[0].Is("(") && phrase[phrase.After(0)].IsAny("union", "intersect", "except", "order", "limit"))
        {
            phrase = phrase.Inside;
        }

        return phrase[0].IsAny("select", "with", "table") || phrase.Has(0, "values", "(");
    }

    private static List<Phrase> SplitAtAnd(Phrase condition)
    {
        var parts = new List<Phrase>();
        var (start, openCases, openBetweens) = (0, 0, 0);
        for (var i = 0; i < condition.Length; i = condition.After(i))
        {
            openCases += condition.Has(i, "case") ? 1 : condition.Has(i, "end") ? -1 : 0;
            if (openCases > 0)
            {
                continue;
            }

            if (condition.Has(i, "or"))
            {
                return [condition];
            }

            if (condition.Has(i, "between"))
            {
                openBetweens++;
            }
            else if (condition.Has(i, "and") && openBetweens > 0)
            {
                openBetweens--;
            }
            else if (condition.Has(i, "and"))
            {
                parts.Add(condition.Between(start, i));
                start = i + 1;
            }
        }

        parts.Add(condition.From(start));
        return parts;
    }
}
