using System.Globalization;
using System.Text.RegularExpressions;

namespace BusinessDb.Tool.Upgrade.Steps;

/// <summary>The folder that <c>--scripts</c> names, with <c>v1</c>, <c>v2</c>… in it.</summary>
internal sealed partial class ScriptsFolder
{
    private readonly string _path;
    private readonly SortedDictionary<int, VersionFolder> _versions = [];

    public ScriptsFolder(string path)
    {
        _path = Directory.Exists(path) ? path : throw new ToolException($"There is no folder {path}.");
        foreach (var folder in Directory.EnumerateDirectories(path))
        {
            var name = VersionName().Match(Path.GetFileName(folder));
            if (!name.Success)
            {
                continue;
            }

            // Passing over v3_allergies would report a database as up to date that is not.
            if (!int.TryParse(name.Groups[1].Value, NumberStyles.None, CultureInfo.InvariantCulture, out var version))
            {
                throw new ToolException($"{folder} is no version's folder. Name it v and a whole number, or move it.");
            }

            if (!_versions.TryAdd(version, new VersionFolder(version, folder)))
            {
                throw new ToolException($"{path} has two folders for version {version}. Remove one.");
            }
        }

        if (_versions.Count == 0)
        {
            throw new ToolException($"{path} has no folders v1, v2 and so on. Give --scripts the folder above them.");
        }
    }

    public VersionFolder? Find(int version) => _versions.GetValueOrDefault(version);

    /// <summary>What looks like a script and belongs to no step. Another folder that holds some is named once.</summary>
    public IEnumerable<string> Strays() => VersionFolder.LikeScripts(_path, deep: false)
        .Concat(Directory.GetDirectories(_path, "*", new EnumerationOptions())
            .Where(folder => !VersionName().IsMatch(Path.GetFileName(folder)))
            .Where(folder => VersionFolder.LikeScripts(folder, deep: true).Any()))
        .Concat(Find(0)?.Strays() ?? [])
        .Order(StringComparer.Ordinal);

    /// <summary>Reads every file of the steps, so that a bad one is found before any work is done.</summary>
    public IReadOnlyList<Step> LoadSteps(int current, int? wanted)
    {
        var last = wanted ?? _versions.Keys.Last();
        if (last < current)
        {
            throw new ToolException(wanted is null
                ? $"The database is at version {current}, and {_path} ends at v{last}. Get the newer scripts."
                : $"The database is at version {current}, and an upgrade cannot go back to {last}.");
        }

        var steps = new List<Step>();
        for (var version = current + 1; version <= last; version++)
        {
            steps.Add(LoadStep(version));
        }

        return steps;
    }

    private Step LoadStep(int version)
    {
        var folder = Find(version) ?? throw new ToolException(
            $"{_path} has no folder v{version}. Steps are consecutive, so each version on the way needs one.");
        return new Step(folder, folder.LoadScripts(), folder.LoadFingerprint());
    }

    [GeneratedRegex("^[vV]([0-9].*)")]
    private static partial Regex VersionName();
}
