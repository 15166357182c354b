using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Rules;

/// <summary>Applies the rules to a type. A rule waits while an earlier mistake could cause its finding.</summary>
internal static class Verdict
{
    public static IEnumerable<Finding> OnAll(BoundType type) =>
        OnClass(type).Concat(type.Methods.SelectMany(method => OnMethod(type, method)));

    /// <summary>All but the findings on its methods.</summary>
    public static List<Finding> OnClass(BoundType type)
    {
        var onLists = DocumentRules.OnDeclarations(type).ToList();
        List<Finding> findings =
            [.. TypeRules.Check(type), .. FieldRules.Check(type), .. ValidationRules.Check(type), .. onLists];
        if (findings.Exists(static each => each.Rule == Descriptors.SharedColumn))
        {
            return findings;
        }

        var inText = type.ClassStatements.SelectMany(statement => SqlTextRules.Check(type, statement)).ToList();
        findings.AddRange(inText);
        if (inText.Count == 0 && type.Fetch is not null && !type.ClassStatements.Any(each => each.Sql.IsOnAnotherPart))
        {
            findings.AddRange(ResultRules.OnFetch(type, type.Fetch));
            findings.AddRange(SaveRules.Check(type));
            findings.AddRange(InsertRules.Check(type));
            findings.AddRange(onLists.Count == 0 ? DocumentRules.OnStatements(type) : []);
        }

        if (type.Fetch is not null && !findings.Exists(static each => each.IsBlocking))
        {
            findings.AddRange(RowRules.Check(type));
            findings.AddRange(PlacementRules.Check(type));
            findings.AddRange(type.ClassStatements.SelectMany(OrderRules.Check));
            findings.AddRange(type.ClassStatements.SelectMany(ListRules.Check));
        }

        return findings;
    }

    public static List<Finding> OnMethod(BoundType type, BoundStatement method)
    {
        List<Finding> findings = [.. MethodRules.OnSignature(method.Method!)];
        if (method.Method!.Flaw is MethodFlaw.NoDatabase or MethodFlaw.Generic)
        {
            return findings;
        }

        findings.AddRange(SqlTextRules.Check(type, method));
        return findings.Count > 0 ? findings :
        [
            .. MethodRules.OnUse(method),
            .. ResultRules.OnMethod(type, method),
            .. OrderRules.Check(method),
            .. ListRules.Check(method),
            .. RowRules.OnCounting(type, method),
        ];
    }
}
