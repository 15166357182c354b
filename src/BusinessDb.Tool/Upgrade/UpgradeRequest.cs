using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Connections;
using BusinessDb.Tool.Upgrade.Running;
using BusinessDb.Tool.Upgrade.Server;
using BusinessDb.Tool.Upgrade.Steps;

namespace BusinessDb.Tool.Upgrade;

/// <summary>What an upgrade and a run of fixes are both given.</summary>
internal sealed record UpgradeRequest(
    Database Database, ScriptsFolder Scripts, Backup? Backup, bool DryRun, Terminal Terminal)
{
    public const string EndOfDryRun = "This was a dry run. Nothing was changed.";

    public VersionedName Name { get; } = VersionedName.Parse(Database.Name);

    /// <summary>The folder of the version that the database has now. It may have been removed.</summary>
    public VersionFolder? Current => Scripts.Find(Name.Version);

    public void WarnOfStrays(IEnumerable<VersionFolder> used)
    {
        foreach (var stray in Scripts.Strays().Concat(used.SelectMany(folder => folder.Strays())).Distinct())
        {
            Terminal.WriteError(
                $"warning: {stray} is not run. Scripts end in .sql and lie in v1, v2 and so on, or in a version's fixups.");
        }
    }

    /// <summary>Reads the journal, and checks that it does not contradict the database's name.</summary>
    public async Task<IReadOnlyList<string>> ReadJournalAsync(CancellationToken cancellationToken)
    {
        var journal = await Journal.ReadAsync(Database.ForReading(), cancellationToken);
        var reached = journal.Select(script => VersionedName.Parse($"_{script.Split('/')[0]}").Version)
            .DefaultIfEmpty().Max();
        return reached <= Name.Version ? journal : throw new ProblemException(
            $"By its name {Database.Name} is at version {Name.Version}, but its journal shows scripts of " +
            $"v{reached}. Rename it to {Name.FinalName(reached)}.");
    }
}
