using System.Text;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Generators.Model;

/// <summary>Turns names of one convention into another.</summary>
internal static class Names
{
    /// <summary>A property's default column: <c>Icd10Code</c> is <c>icd10_code</c>.</summary>
    public static string Column(string property) => SnakeCase(property, breaksAfterDigit: true);

    /// <summary>An enum member's label, as Npgsql makes it: <c>Type2Diabetes</c> is <c>type2diabetes</c>.</summary>
    public static string Label(string member) => SnakeCase(member, breaksAfterDigit: false);

    /// <summary><c>PkPatient</c> is <c>pkPatient</c>, and <c>URLPath</c> is <c>urlPath</c>.</summary>
    public static string CamelCase(string name)
    {
        var capitals = name.TakeWhile(char.IsUpper).Count();
        capitals -= capitals > 1 && capitals < name.Length && char.IsLower(name[capitals]) ? 1 : 0;
        return name.Substring(0, capitals).ToLowerInvariant() + name.Substring(capitals);
    }

    /// <summary>What is left of a name when case and underscores do not count.</summary>
    public static string Loose(string name) => name.Replace("_", "").ToUpperInvariant();

    /// <summary>A name as C# source must spell it.</summary>
    public static string Escaped(string name) =>
        SyntaxFacts.GetKeywordKind(name) != SyntaxKind.None
        || name is "record" or "required" or "file" or "scoped" or "extension" or "partial" or "await"
            ? "@" + name
            : name;

    /// <summary>Takes the wanted name, or else the first free one like it.</summary>
    public static string Claim(this HashSet<string> taken, string wanted)
    {
        var name = wanted;
        for (var number = 2; !taken.Add(name); number++)
        {
            name = wanted + number;
        }

        return name;
    }

    private static string SnakeCase(string name, bool breaksAfterDigit)
    {
        var text = new StringBuilder(name.Length + 4);
        for (var i = 0; i < name.Length; i++)
        {
            var startsWord = i > 0 && char.IsUpper(name[i]) && name[i - 1] != '_' && (char.IsDigit(name[i - 1])
                ? breaksAfterDigit
                : !char.IsUpper(name[i - 1]) || (i + 1 < name.Length && char.IsLower(name[i + 1])));
            text.Append(startsWord ? "_" : "").Append(char.ToLowerInvariant(name[i]));
        }

        return text.ToString();
    }
}
