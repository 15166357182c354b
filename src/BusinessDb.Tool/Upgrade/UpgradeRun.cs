using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Connections;
using BusinessDb.Tool.Upgrade.Running;
using BusinessDb.Tool.Upgrade.Server;
using BusinessDb.Tool.Upgrade.Steps;
using Npgsql;

namespace BusinessDb.Tool.Upgrade;

/// <summary>
/// Takes a database through one or more steps. Each works on a clone under a passing name, and only when the last has
/// succeeded do the clones get their final names. So whatever stops a run, the same command can be given again.
/// </summary>
internal sealed class UpgradeRun(UpgradeRequest request, IReadOnlyList<Step> steps, bool retire)
{
    private readonly Terminal _terminal = request.Terminal;
    private readonly VersionedName _name = request.Name;
    private readonly Database _original = request.Database.ForReading();

    // The original, then what each step makes.
    private readonly string[] _names =
        [request.Database.Name, .. steps.Select(step => request.Name.FinalName(step.Version))];

    private string[] OldNames => _names[..^1];

    public async Task RunAsync(CancellationToken cancellationToken)
    {
        request.WarnOfStrays(steps.Select(step => step.Folder));
        foreach (var script in steps.SelectMany(step => step.Scripts))
        {
            script.RefuseNaming(_names);
        }

        var journal = await request.ReadJournalAsync(cancellationToken);
        NotePendingFixups(request.Current, _original.Name, journal);
        if (steps.Count == 0)
        {
            await CheckFingerprintAsync(cancellationToken);
            _terminal.WriteLine($"{_original.Name} is at version {_name.Version} already.");
        }
        else
        {
            await using var maintenance = await Maintenance.OpenAsync(request.Database, cancellationToken);
            await (request.DryRun
                ? RehearseAsync(maintenance, cancellationToken)
                : UpgradeAsync(maintenance, cancellationToken));
        }

        _terminal.WriteLine(request.DryRun ? UpgradeRequest.EndOfDryRun : _names[^1]);
    }

    private async Task RehearseAsync(Maintenance maintenance, CancellationToken cancellationToken)
    {
        request.Backup?.PrintPlan();
        foreach (var (index, step) in steps.Index())
        {
            _terminal.WriteLine($"Would clone {_names[index]} to {_names[index + 1]}:");
            foreach (var script in step.Scripts)
            {
                _terminal.WriteLine($"  run {script.Name}");
            }

            _terminal.WriteLine(step.Expected is null ? "  no fingerprint to check" : $"  check {step.Expected.Path}");
        }

        if (retire)
        {
            _terminal.WriteLine($"Would retire {string.Join(", ", OldNames)}.");
        }

        await CheckBeforeAsync(maintenance, cancellationToken);
    }

    private async Task UpgradeAsync(Maintenance maintenance, CancellationToken cancellationToken)
    {
        await maintenance.LockAsync(_name, cancellationToken);
        foreach (var clone in await maintenance.DropClonesAsync(_name, cancellationToken))
        {
            _terminal.WriteLine($"Dropped {clone}, which an earlier run left.");
        }

        try
        {
            var mark = await CheckBeforeAsync(maintenance, cancellationToken);
            if (request.Backup is { } backup)
            {
                await backup.TakeAsync(cancellationToken);
            }

            for (var index = 0; index < steps.Count; index++)
            {
                await TakeStepAsync(maintenance, index, cancellationToken);
            }

            await PublishAsync(maintenance, mark, cancellationToken);
        }
        catch
        {
            await DiscardClonesAsync(maintenance);
            throw;
        }
    }

    private async Task<string> CheckBeforeAsync(Maintenance maintenance, CancellationToken cancellationToken)
    {
        _terminal.ShowProgress($"Checking {_original.Name}");
        foreach (var target in _names[1..])
        {
            if (await maintenance.ExistsAsync(target, cancellationToken))
            {
                throw new ProblemException(
                    $"{target} exists already. If it is the database in use, name it in --connection. If it is left " +
                    "from a rehearsal, drop it.");
            }
        }

        await CheckFingerprintAsync(cancellationToken);
        await using var original = await _original.OpenAsync(cancellationToken);
        return await Activity.MarkQuietAsync(original, cancellationToken);
    }

    private async Task CheckFingerprintAsync(CancellationToken cancellationToken)
    {
        if (request.Current?.LoadFingerprint() is { } expected)
        {
            var advice = "Undo what was changed by hand, or apply the fixes that are missing with --fixups.";
            await expected.CheckAsync(_original, _original.Name, advice, cancellationToken);
        }
    }

    private async Task TakeStepAsync(Maintenance maintenance, int index, CancellationToken cancellationToken)
    {
        var (step, from, to) = (steps[index], _names[index], _names[index + 1]);
        var clone = request.Database.Sibling(_name.CloneName(step.Version));
        _terminal.WriteLine($"Upgrading {from} to {to}:");
        _terminal.ShowProgress($"Cloning {from}");
        var source = index == 0 ? from : _name.CloneName(step.Version - 1);
        await maintenance.CloneAsync(source, clone.Name, cancellationToken);

        await new ScriptRunner(_terminal, cancellationToken).RunStepAsync(clone.ForWriting(), step.Scripts);
        if (step.Expected is { } expected)
        {
            _terminal.ShowProgress($"Checking {to}");
            var advice = "Correct the scripts or, if they are right, the listing.";
            await expected.CheckAsync(clone.ForReading(), $"After its scripts, {to}", advice, cancellationToken);
            _terminal.WriteLine($"  matches {expected.Path}{expected.Caveat}");
        }
    }

    private async Task PublishAsync(Maintenance maintenance, string mark, CancellationToken cancellationToken)
    {
        _terminal.ShowProgress($"Checking that {_original.Name} was left alone");
        await using var original = await _original.OpenAsync(cancellationToken);
        await Activity.CheckStillQuietAsync(original, mark, cancellationToken);
        await maintenance.PublishAsync(
            steps.Select(step => (_name.CloneName(step.Version), _name.FinalName(step.Version))),
            retire ? OldNames : []);
        if (retire)
        {
            await ConfirmRetiredAsync(original, mark);
        }
        else
        {
            _terminal.WriteLine("Reminder: old clients can still write to the old database, which would split the " +
                "records between two. --retire prevents that, and so does:");
            Array.ForEach(OldNames, name => _terminal.WriteLine($"  {Maintenance.AllowConnections(name, false)};"));
        }

        NotePendingFixups(steps[^1].Folder, _names[^1], journal: []);
    }

    // Someone may have got in between the last look and the closing of the door.
    private async Task ConfirmRetiredAsync(NpgsqlConnection original, string mark)
    {
        _terminal.WriteLine(
            $"Retired {string.Join(", ", OldNames)}. To undo: {Maintenance.AllowConnections(_original.Name, true)};");
        try
        {
            await Activity.CheckStillQuietAsync(original, mark, CancellationToken.None);
        }
        catch (ProblemException problem)
        {
            throw new ProblemException(
                problem.Message,
                $"{_names[^1]} was made, but may lack their edits. Drop it, undo the retirement and upgrade again.");
        }
    }

    private async Task DiscardClonesAsync(Maintenance maintenance)
    {
        try
        {
            _terminal.ShowProgress("Dropping what is unfinished");
            if (await maintenance.DropClonesAsync(_name, CancellationToken.None) is [_, ..])
            {
                _terminal.WriteLine($"Dropped the unfinished upgrade. {_original.Name} is still the current database.");
            }
        }
        catch (Exception error) when (error is NpgsqlException or InvalidOperationException)
        {
            // The failure that brought us here is the one to report.
            _terminal.WriteLine($"Databases named {_name.ClonePrefix}* may be left. The next run drops them.");
        }
    }

    private void NotePendingFixups(VersionFolder? folder, string database, IReadOnlyList<string> journal)
    {
        if (folder?.PendingFixups(journal) is [_, ..] pending)
        {
            _terminal.WriteLine(
                $"Note: {database} has not had {string.Join(", ", pending.Select(fix => fix.Name))}. " +
                "--fixups applies fixes.");
        }
    }
}
