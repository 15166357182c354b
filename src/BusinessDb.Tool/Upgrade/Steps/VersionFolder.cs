using System.Text.RegularExpressions;
using BusinessDb.Tool.Fingerprint;

namespace BusinessDb.Tool.Upgrade.Steps;

/// <summary>The folder of one version: its scripts, its fingerprint and its fixes. Names match in any case.</summary>
internal sealed partial class VersionFolder(int version, string path)
{
    // Hidden files are left out by default, such as the ._name.sql that macOS puts beside each copy.
    private static readonly EnumerationOptions AnyCase = new()
    {
        MatchCasing = MatchCasing.CaseInsensitive,
        IgnoreInaccessible = false,
    };

    public int Version => version;

    public ExpectedSchema? LoadFingerprint() => Only(Directory.GetFiles(path, "fingerprint.txt", AnyCase)) is { } file
        ? new ExpectedSchema(file, SchemaListing.Load(file))
        : null;

    public IReadOnlyList<ScriptFile> LoadScripts() => Load(ScriptsIn(path, $"v{version}")) is [_, ..] scripts
        ? scripts
        : throw new ToolException($"{path} holds no .sql file. A step needs at least one.");

    /// <summary>The fixes that a journal does not show. Their files are not read.</summary>
    public IReadOnlyList<(string Name, string Path)> PendingFixups(IEnumerable<string> journal) =>
        Only(Directory.GetDirectories(path, "fixups", AnyCase)) is { } folder
            ? [.. ScriptsIn(folder, $"v{version}/fixups")
                .ExceptBy(journal.Select(NameOrder.Key), fix => NameOrder.Key(fix.Name))]
            : [];

    /// <summary>Files that look like scripts and are none, such as <c>a.sql.txt</c> or one in a subfolder.</summary>
    public IEnumerable<string> Strays()
    {
        // No step leads to version 0.
        var scripts = (version == 0 ? [] : ScriptsIn(path, "")).Concat(PendingFixups([])).Select(script => script.Path);
        return LikeScripts(path, deep: true).Except(scripts).Order(StringComparer.Ordinal);
    }

    public static IEnumerable<string> LikeScripts(string folder, bool deep) =>
        Directory.EnumerateFiles(folder, "*", new EnumerationOptions { RecurseSubdirectories = deep })
            .Where(file => SqlExtension().IsMatch(Path.GetFileName(file)));

    public static List<ScriptFile> Load(IEnumerable<(string Name, string Path)> files) =>
        [.. files.Select(file => ScriptFile.Load(file.Name, file.Path))];

    private static IEnumerable<(string Name, string Path)> ScriptsIn(string folder, string prefix) =>
        Directory.GetFiles(folder, "*.sql", AnyCase)
            .GroupBy(file => NameOrder.Key(Path.GetFileName(file)))
            .OrderBy(alike => alike.Key, StringComparer.Ordinal)
            .Select(alike => Only([.. alike])!)
            .Select(file => ($"{prefix}/{Path.GetFileName(file)}", file));

    private static string? Only(string[] paths) => paths.Length < 2
        ? paths.FirstOrDefault()
        : throw new ToolException(
            $"{string.Join(" and ", paths.Order(StringComparer.Ordinal))} differ only in case or leading zeros. " +
            "Rename or remove one.");

    [GeneratedRegex(@"\.([a-z]*sql|ddl|dml)", RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex SqlExtension();
}
