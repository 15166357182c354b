using System.Globalization;
using System.Reflection;
using System.Text;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Tool.Catalog;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Gives tables, views and columns names that C# accepts and that clash with nothing.</summary>
internal static class CSharpNames
{
    private static readonly HashSet<string> Inherited =
    [
        .. typeof(BusinessObject).GetMembers(
                BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static
                | BindingFlags.FlattenHierarchy)
            .Where(IsVisible)
            .Select(member => member.Name),
    ];

    // A class of such a name would hide what the classes beside it refer to.
    private static readonly HashSet<string> InUse =
    [
        "System", "BusinessDb", "NpgsqlTypes", "ColumnAttribute", "UpdatableAttribute", "RowVersionAttribute",
        "FetchSqlAttribute", "StoreSqlAttribute", "DeleteSqlAttribute",
        .. Readers.ByType.Values.Select(scalars => Readers.WithoutNamespaces(scalars[0])),
    ];

    /// <summary>One name for each relation. They differ by more than case, as they also name files.</summary>
    public static string[] OfClasses(IReadOnlyList<Relation> relations)
    {
        var plain = relations.ToLookup(relation => Pascal(relation.Name, "Table"), StringComparer.OrdinalIgnoreCase);
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return
        [
            .. from relation in relations
               let own = Pascal(relation.Name, "Table")
               let name = plain[own].All(other => other.Schema == relation.Schema)
                   ? own
                   : Pascal($"{relation.Schema} {relation.Name}", "Table")
               select taken.Claim(IsReserved(name) || InUse.Contains(name) ? name + "Row" : name),
        ];
    }

    public static string[] OfProperties(IReadOnlyList<string> columns, string className)
    {
        var natural = columns.Select(column => Pascal(column, "Column")).ToList();
        HashSet<string> hooks = [.. natural.SelectMany(name => (string[])[$"On{name}Changing", $"On{name}Changed"])];

        // A property must not be found under the name of another column.
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return [.. columns.Select((column, index) => Claim(column, natural[index]))];

        string Claim(string column, string wanted)
        {
            wanted += wanted == className || IsReserved(wanted) || hooks.Contains(wanted) ? "Value" : "";
            var name = wanted;
            for (var n = 2; name == className || (name != column && columns.Contains(name)) || !taken.Add(name); n++)
            {
                name = wanted + n.ToString(CultureInfo.InvariantCulture);
            }

            return name;
        }
    }

    public static bool IsNamespace(string name) => name.Split('.').All(SyntaxFacts.IsValidIdentifier);

    private static bool IsReserved(string name) => GeneratedNames.IsFixedMember(name) || Inherited.Contains(name);

    private static bool IsVisible(MemberInfo member) => member switch
    {
        MethodBase method => method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly,
        PropertyInfo property => IsVisible(property.GetMethod!),
        _ => member is EventInfo,
    };

    // A word in capitals only, such as PATIENT_ID, is taken for one in no particular case.
    private static string Pascal(string name, string beforeDigit)
    {
        var words = string.Concat(name.Select(c => IsPartOfWord(c) ? c : ' '))
            .Split(' ', StringSplitOptions.RemoveEmptyEntries);
        var text = new StringBuilder();
        foreach (var word in words)
        {
            text.Append(char.ToUpperInvariant(word[0]))
                .Append(word.Any(char.IsLower) ? word[1..] : word[1..].ToLowerInvariant());
        }

        return text.Length > 0 && SyntaxFacts.IsIdentifierStartCharacter(text[0]) ? $"{text}" : $"{beforeDigit}{text}";
    }

    private static bool IsPartOfWord(char c) => SyntaxFacts.IsIdentifierPartCharacter(c)
        && char.GetUnicodeCategory(c) is not (UnicodeCategory.ConnectorPunctuation or UnicodeCategory.Format);
}
