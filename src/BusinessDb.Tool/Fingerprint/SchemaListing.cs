using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;
using BusinessDb.Tool.Files;

namespace BusinessDb.Tool.Fingerprint;

/// <summary>The structure of a schema, one fact to a line. Its hash is the fingerprint.</summary>
internal sealed partial class SchemaListing(int format, IEnumerable<string> facts)
{
    // Users keep listings and hashes for years. A change to what is listed, or to how, needs a new format.
    public const int LatestFormat = 2;

    private const string Heading = "businessdb schema listing, format ";

    private readonly SortedSet<string> _facts = new(facts, StringComparer.Ordinal);

    public int Format => format;

    public string Text => $"{Heading}{Format}\n{string.Concat(_facts.Select(fact => fact + '\n'))}";

    public string Hash => $"bdb{Format}:{Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Text)))}";

    public static SchemaListing Load(string path)
    {
        var lines = TextFile.Read(path).Split('\n')
            .Select((text, index) => (Text: text.Trim(), Number: index + 1))
            .Where(line => line.Text is not ("" or ['#', ..]))
            .ToList();
        if (lines is not [var (heading, _), .. var facts] || !heading.StartsWith(Heading, StringComparison.Ordinal))
        {
            throw new ToolException(
                $"{path} is no schema listing: it does not begin with '{Heading}{LatestFormat}'. Write it with " +
                "'businessdb fingerprint --output'.");
        }

        var named = heading[Heading.Length..];
        if (!int.TryParse(named, CultureInfo.InvariantCulture, out var format) || format is < 1 or > LatestFormat)
        {
            throw new ToolException(
                $"{path} has format {named}, and this businessdb reads 1 to {LatestFormat}. Update the tool.");
        }

        if (facts.Find(line => !Fact().IsMatch(line.Text)) is (not null, var number))
        {
            throw new ToolException(
                $"{path} is damaged at line {number}. Write it again with 'businessdb fingerprint --output'.");
        }

        return new SchemaListing(format, facts.Select(line => line.Text));
    }

    public void Save(string path)
    {
        if (Directory.Exists(path))
        {
            throw new ToolException($"{path} is a folder. Name a file, such as {Path.Join(path, "fingerprint.txt")}.");
        }

        new FileInfo(path).Directory!.Create();
        File.WriteAllText(path, Text);
    }

    /// <summary>An indented line for each fact that only one side has. Those about a column stand together.</summary>
    public IReadOnlyList<string> DifferencesFrom(SchemaListing expected) =>
    [
        .. expected._facts.Except(_facts).Select(fact => (Label: "missing:   ", Fact: fact))
            .Concat(_facts.Except(expected._facts).Select(fact => (Label: "unexpected:", Fact: fact)))
            .OrderBy(difference => difference.Fact, StringComparer.Ordinal)
            .Select(difference => $"  {difference.Label} {difference.Fact}"),
    ];

    [GeneratedRegex("""^(\w+|("[^"]*")+)\.(\w+|("[^"]*")+) \S""")]
    private static partial Regex Fact();
}
