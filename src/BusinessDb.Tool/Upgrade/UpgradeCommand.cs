using System.CommandLine;
using System.CommandLine.Parsing;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Upgrade.Server;
using BusinessDb.Tool.Upgrade.Steps;

namespace BusinessDb.Tool.Upgrade;

internal sealed class UpgradeCommand : ToolCommand
{
    private readonly Option<string> _scripts = new Option<string>("--scripts")
    {
        HelpName = "folder",
        Description = "Holds v1, v2 and so on, each with *.sql and, if wanted, fingerprint.txt and fixups/.",
        Required = true,
    }.NotBlank();

    private readonly Option<int?> _to = new("--to")
    {
        HelpName = "version",
        Description = "Stop at this version, such as 3. Without it, go to the last.",
        CustomParser = ParseVersion,
    };

    private readonly Option<string> _backup = new Option<string>("--backup")
    {
        HelpName = "folder",
        Description = "Take a pg_dump into this folder first.",
    }.NotBlank();

    private readonly Option<bool> _retire = new("--retire")
    {
        Description = "After the upgrade, make the old database refuse connections.",
    };

    private readonly Option<bool> _fixups = new("--fixups")
    {
        Description = "Do not upgrade: apply the current version's fixups/*.sql in place, each once.",
    };

    private readonly Option<bool> _dryRun = new("--dry-run")
    {
        Description = "Print the plan and make the checks, but change nothing.",
    };

    public UpgradeCommand()
        : base(
            "upgrade",
            "Upgrades a clone of the database <name>_v<N> and prints the new name. The original stays as it is.",
            """
            businessdb upgrade --connection postgres://me@localhost/clinic_v1 --scripts db --backup backups --retire
            businessdb upgrade --connection postgres://me@localhost/clinic_v2 --scripts db --fixups
            """)
    {
        foreach (var option in (Option[])[_scripts, _to, _backup, _retire, _fixups, _dryRun])
        {
            Options.Add(option);
        }
    }

    public override async Task<ExitCode> RunAsync(Invocation invocation, CancellationToken cancellationToken)
    {
        var arguments = invocation.Arguments;
        var (to, retire, fixups) = (arguments.GetValue(_to), arguments.GetValue(_retire), arguments.GetValue(_fixups));
        if (fixups && (retire || to is not null))
        {
            throw new ToolException("--fixups does not upgrade, so it takes neither --to nor --retire.");
        }

        var request = new UpgradeRequest(
            invocation.Database,
            new ScriptsFolder(arguments.GetRequiredValue(_scripts)),
            arguments.GetValue(_backup) is { } folder ? new Backup(folder, invocation) : null,
            arguments.GetValue(_dryRun),
            invocation.Terminal);
        try
        {
            await (fixups
                ? FixupRun.RunAsync(request, cancellationToken)
                : new UpgradeRun(request, request.Scripts.LoadSteps(request.Name.Version, to), retire)
                    .RunAsync(cancellationToken));
            return ExitCode.Fine;
        }
        catch (ProblemException problem)
        {
            invocation.Terminal.WriteError(problem.Message);
            return ExitCode.ProblemsFound;
        }
    }

    private static int? ParseVersion(ArgumentResult result)
    {
        if (int.TryParse(result.Tokens[0].Value.TrimStart('v'), out var version) && version >= 0)
        {
            return version;
        }

        result.AddError("--to needs a version, such as 3.");
        return null;
    }
}
