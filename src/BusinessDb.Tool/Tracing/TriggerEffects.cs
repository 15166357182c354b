using BusinessDb.Generators.Snapshots;
using BusinessDb.Generators.Sql;
using BusinessDb.Tool.Catalog;

namespace BusinessDb.Tool.Tracing;

/// <summary>Tells from the words of its function which columns a row trigger can change. In doubt, that is any of them.</summary>
internal static class TriggerEffects
{
    public static IEnumerable<Hazard> Of(RowTrigger trigger, Relation table)
    {
        var any = new Hazard(HazardKind.Rewritten) { Trigger = trigger.Name };
        if (trigger.Source is null)
        {
            // Functions such as moddatetime are told their columns.
            var named = trigger.Arguments.Where(name => table.Columns.Any(column => column.Name == name)).ToList();
            return named.Count == 0 ? [any] : named.Select(name => any with { Column = name });
        }

        var code = new Phrase([.. SqlLexer.Lex(trigger.Source, _ => false).Where(token => token.Kind != TokenKind.Comment)]);
        var effects = new List<Hazard>();
        for (var i = 0; i < code.Length; i++)
        {
            if (code[i].Is("return") && !(code[i + 1].IsAny("new", "null") && code[i + 2].Is(";")))
            {
                effects.Add(any);
            }
            else if (code[i].Is("new") && IsAssigned(code, i))
            {
                var column = code[i + 1].Is(".") ? code[i + 2].Value : null;
                effects.Add(any with { Column = column });
                if (Counts(code.From(i + 4), column))
                {
                    effects.Add(any with { Kind = HazardKind.Counted, Column = column });
                }
            }
        }

        return effects.Distinct();
    }

    // At the start of a statement, or in the list after INTO.
    private static bool IsAssigned(Phrase code, int index)
    {
        while (code[index - 1].Is(",") && code[index - 2].IsName)
        {
            index -= code[index - 3].Is(".") ? 4 : 2;
        }

        return code[index - 1].IsAny(";", "begin", "then", "else", "loop", "into", "strict");
    }

    private static bool Counts(Phrase rest, string? column)
    {
        var value = rest.Before(rest.Find(";")).Tokens;
        return value.Any(token => token.IsName && token.Value == column)
            && value.Any(token => token.IsAny("+", "-"))
            && !value.Any(token => token.Is("nextval"));
    }
}
