using BusinessDb.Tool.Upgrade.Running;
using BusinessDb.Tool.Upgrade.Server;
using BusinessDb.Tool.Upgrade.Steps;

namespace BusinessDb.Tool.Upgrade;

/// <summary>Applies the current version's fixes to the database itself, which may be in use.</summary>
internal static class FixupRun
{
    public static async Task RunAsync(UpgradeRequest request, CancellationToken cancellationToken)
    {
        var (database, terminal) = (request.Database, request.Terminal);
        var folder = request.Current ?? throw new ToolException(
            $"--scripts has no folder v{request.Name.Version}, which is the version of {database.Name}.");
        var expected = folder.LoadFingerprint();
        request.WarnOfStrays([folder]);

        var journal = await request.ReadJournalAsync(cancellationToken);
        var fixups = VersionFolder.Load(folder.PendingFixups(journal)).ConvertAll(fix => fix.AsFix());
        if (fixups.Count == 0)
        {
            terminal.WriteLine($"{database.Name} has had every fix.");
        }
        else if (request.DryRun)
        {
            request.Backup?.PrintPlan();
            terminal.WriteLine($"Would fix {database.Name} in place:");
            fixups.ForEach(fix => terminal.WriteLine($"  run {fix.Name}"));
        }
        else
        {
            await ApplyAsync(request, fixups, cancellationToken);
            if (expected is not null)
            {
                var advice = "The fixes are applied, but the next upgrade will stop at this. Bring the two into line.";
                await expected.CheckAsync(database.ForReading(), database.Name, advice, cancellationToken);
            }
        }

        terminal.WriteLine(request.DryRun ? UpgradeRequest.EndOfDryRun : database.Name);
    }

    private static async Task ApplyAsync(
        UpgradeRequest request, IReadOnlyList<ScriptFile> fixups, CancellationToken cancellationToken)
    {
        await using var maintenance = await Maintenance.OpenAsync(request.Database, cancellationToken);
        await maintenance.LockAsync(request.Name, cancellationToken);
        if (request.Backup is { } backup)
        {
            await backup.TakeAsync(cancellationToken);
        }

        request.Terminal.WriteLine($"Fixing {request.Database.Name} in place:");
        var (runner, database) = (new ScriptRunner(request.Terminal, cancellationToken), request.Database.ForWriting());
        foreach (var fix in fixups)
        {
            try
            {
                await (fix.NeedsNoTransaction
                    ? runner.RunFixupWithoutTransactionAsync(database, fix)
                    : runner.RunFixupAsync(database, fix));
            }
            catch (ProblemException problem)
            {
                var fate = fix.NeedsNoTransaction
                    ? "This fix has no transaction, so what it has done stays. It will run again from its start."
                    : "This fix was rolled back.";
                throw new ProblemException(problem.Message, $"{fate} Those before it stay applied.");
            }
        }
    }
}
