using System.Globalization;
using System.Reflection;
using System.Text;
using System.Text.RegularExpressions;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Tool.Catalog;
using Humanizer;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Gives tables, views and columns names that C# accepts and that clash with nothing.</summary>
internal static partial class CSharpNames
{
    private static readonly HashSet<string> Inherited =
    [
        .. typeof(BusinessObject).GetMembers(
                BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.Instance | BindingFlags.Static
                | BindingFlags.FlattenHierarchy)
            .Where(IsVisible)
            .Select(member => member.Name),
    ];

    // A class of such a name would hide, or be ambiguous with, a type that code beside it sees through the usual usings.
    private static readonly HashSet<string> InUse =
    [
        "System", "BusinessDb", "Npgsql", "NpgsqlTypes", "ColumnAttribute", "PgNameAttribute",
        .. Readers.ByType.Values.Select(scalars => Readers.WithoutNamespaces(scalars[0])),
        .. from known in (Type[])[typeof(object), typeof(Uri), typeof(Console), typeof(Enumerable), typeof(BusinessObject)]
           from type in known.Assembly.GetExportedTypes()
           where !type.IsNested && type.Namespace
               is "System" or "System.IO" or "System.Linq" or "System.Threading" or "System.Threading.Tasks" or "BusinessDb"
           select type.Name,
    ];

    /// <summary>One name for each relation. They differ by more than case, as they also name files.</summary>
    /// <param name="relations">The tables and views.</param>
    /// <param name="staysPlural">Says of a name whether it is to be left as the relation has it.</param>
    public static string[] OfClasses(IReadOnlyList<Relation> relations, Func<string, bool> staysPlural)
    {
        var plain = relations.ToLookup(relation => Pascal(relation.Name, "Table"), StringComparer.OrdinalIgnoreCase);
        string[] names =
        [
            .. from relation in relations
               let own = Pascal(relation.Name, "Table")
               select plain[own].All(other => other.Schema == relation.Schema)
                   ? own
                   : Pascal($"{relation.Schema} {relation.Name}", "Table"),
        ];
        var asTheyAre = names.ToHashSet(StringComparer.OrdinalIgnoreCase);
        var taken = new HashSet<string>(StringComparer.OrdinalIgnoreCase);
        return
        [
            .. from plural in names
               let singular = Singular(plural)
               let name = staysPlural(plural) || asTheyAre.Contains(singular) ? plural : singular
               select taken.Claim(IsReserved(name) || InUse.Contains(name) ? name + "Row" : name),
        ];
    }

    /// <summary>A name for an enum, from its name in SQL. It is added to those that are taken.</summary>
    public static string OfEnum(string sqlName, HashSet<string> taken)
    {
        var name = Pascal(Schema().Replace(sqlName, ""), "Kind");
        return taken.Claim(taken.Contains(name) || IsReserved(name) || InUse.Contains(name) ? name + "Kind" : name);
    }

    /// <summary>The list of <c>InvoiceLine</c> in <c>Invoice</c> is <c>Lines</c>.</summary>
    public static string OfList(string parent, string child, IEnumerable<string> properties)
    {
        var own = child.StartsWith(parent, StringComparison.Ordinal) && child[parent.Length..] is [>= 'A' and <= 'Z', ..] rest
            ? rest
            : child;
        var name = own.Pluralize(inputIsKnownToBeSingular: false);
        var taken = new HashSet<string>(properties.Append(parent), StringComparer.OrdinalIgnoreCase);
        return taken.Claim(taken.Contains(name) || IsReserved(name) ? own + "List" : name);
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

    private static bool IsReserved(string name) => GeneratedNames.IsFixedMember(name) || Inherited.Contains(name)
        || name is "New" or "IsNew" or ClassText.SelectConstant or ClassText.RowQuery
        || name is "Clone" or "EqualityContract" or "PrintMembers";

    // Only the last word is a noun's plural, if any is. Humanizer alone would also make Data a Datum.
    private static string Singular(string name) => PluralWord().Replace(name, word => SingularWord(word.Value));

    // By Humanizer's rules for endings, Taxes would be a Taxis and Drives a Drife.
    private static string SingularWord(string word) =>
        NoPlural().IsMatch(word) ? word
        : PluralByEs().IsMatch(word) ? word[..^2]
        : PluralByS().IsMatch(word) ? word[..^1]
        : word.Singularize(inputIsKnownToBePlural: false) is { Length: > 1 } one ? one : word;

    [GeneratedRegex("([A-Z][a-z]+[^sui]s|Menus|Ids|Ons|People|Children)$")]
    private static partial Regex PluralWord();

    [GeneratedRegex("^(Trans|Atlas|Canvas|Lens|Postgres|Kubernetes|Jenkins)$|(lytics|istics)$")]
    private static partial Regex NoPlural();

    [GeneratedRegex("(.ax|^Bonus|^Canvas|^Gas|^Lens)es$")]
    private static partial Regex PluralByEs();

    [GeneratedRegex("(?<!^(Lea|Loa|Thie|Li|Wi|Kni|Wol|Hal|Cal)|[Ss]h?el)ves$|^(Base|Niche|Tranche|Pie|Calorie|Selfie)s$")]
    private static partial Regex PluralByS();

    [GeneratedRegex("""^(("[^"]*")+|[^".]+)\.""")]
    private static partial Regex Schema();

    private static bool IsVisible(MemberInfo member) => member switch
    {
        MethodBase method => method.IsPublic || method.IsFamily || method.IsFamilyOrAssembly,
        PropertyInfo property => IsVisible(property.GetMethod!),
        _ => member is EventInfo,
    };

    // A word in capitals only, such as PATIENT_ID, is taken for one in no particular case.
    public static string Pascal(string name, string beforeDigit)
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
