using System.CommandLine;
using BusinessDb.Tool.CommandLine;

namespace BusinessDb.Tool.Fingerprint;

internal sealed class FingerprintCommand : ToolCommand
{
    private readonly Option<string> _output = new Option<string>("--output")
    {
        HelpName = "file",
        Description = "Write the readable listing behind the hash to this file.",
    }.NotBlank();

    private readonly Option<string> _expect = new Option<string>("--expect")
    {
        HelpName = "file",
        Description = "Compare with a listing that --output wrote, say what differs, and exit 1 if anything does.",
    }.NotBlank();

    private readonly Option<int?> _format = new Option<int?>("--format")
    {
        Description = "The format of the hash and of --output. Without it: that of --expect, or else the latest.",
    }.AcceptOnlyFromAmong([.. Enumerable.Range(1, SchemaListing.LatestFormat).Select(format => $"{format}")]);

    public FingerprintCommand()
        : base(
            "fingerprint",
            "Prints a hash of the schema: its tables, views, types, constraints, indexes, functions, triggers and policies.",
            """
            businessdb fingerprint --connection postgres://me@localhost/clinic_v2 --output db/v2/fingerprint.txt
            businessdb fingerprint --connection postgres://me@localhost/clinic_v2 --expect db/v2/fingerprint.txt
            """)
    {
        Options.Add(_output);
        Options.Add(_expect);
        Options.Add(_format);
    }

    public override async Task<ExitCode> RunAsync(Invocation invocation, CancellationToken cancellationToken)
    {
        var (terminal, database) = (invocation.Terminal, invocation.Database);
        var expectedFile = invocation.Arguments.GetValue(_expect);
        var expected = expectedFile is null ? null : SchemaListing.Load(expectedFile);

        terminal.ShowProgress($"Reading the schema of {database.Name}");
        var format = invocation.Arguments.GetValue(_format) ?? expected?.Format ?? SchemaListing.LatestFormat;
        var actual = await SchemaReader.ReadAsync(database, format, cancellationToken);
        if (invocation.Arguments.GetValue(_output) is { } output)
        {
            actual.Save(output);
        }

        terminal.WriteLine(actual.Hash);
        if (expected is not null && expected.Format != format)
        {
            actual = await SchemaReader.ReadAsync(database, expected.Format, cancellationToken);
        }

        if (expected is null || actual.DifferencesFrom(expected) is not [_, ..] differences)
        {
            return ExitCode.Fine;
        }

        terminal.WriteLine(
            string.Join(Environment.NewLine, [$"{database.Name} differs from {expectedFile}:", .. differences]));
        return ExitCode.ProblemsFound;
    }
}
