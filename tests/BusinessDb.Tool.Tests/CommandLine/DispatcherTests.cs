using System.CommandLine;
using BusinessDb.Tool.CommandLine;
using Npgsql;

namespace BusinessDb.Tool.Tests.CommandLine;

public sealed class DispatcherTests
{
    [Test]
    public async Task Every_command_has_help_with_an_example_that_parses()
    {
        foreach (var command in Program.Commands().Append(new Probe()))
        {
            var run = await ToolRun.OfAsync([command], [], command.Name, "--help");

            Assert.That(run.ExitCode, Is.Zero);
            Assert.That(run.Output, Does.Contain("--connection").And.Contain($"Example:\n  businessdb {command.Name}"));
            var examples = command.Example.Split('\n').Select(line => command.Parse(line["businessdb ".Length..]));
            Assert.That(examples.SelectMany(example => example.Errors), Is.Empty);
        }
    }

    [Test]
    public async Task With_no_arguments_the_process_shows_help_and_exits_2()
    {
        using var process = ToolRun.Start();
        var run = await ToolRun.OfAsync(process);

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Output, Does.Contain("Usage:\n  businessdb "));
    }

    [Test]
    public async Task The_version_is_shown()
    {
        var run = await RunAsync("--version");

        Assert.That((run.ExitCode, run.Error), Is.EqualTo((0, "")));
        Assert.That(run.Output, Does.Match(@"^\d+\.\d+"));
    }

    [TestCase("prob", "There is no command 'prob'. See 'businessdb --help'.")]
    [TestCase("probe --cuont 1", "There is no option --cuont. See 'businessdb probe --help'.")]
    [TestCase("probe --count x", "Cannot parse argument 'x' for option '--count'")]
    [TestCase("probe --connection", "Required argument missing for option: '--connection'.")]
    [TestCase("probe", "No database is named. Give --connection, or set BUSINESSDB_CONNECTION or PGDATABASE.")]
    [TestCase("probe --count -1", "Unexpected ArgumentOutOfRangeException")]
    public async Task A_failure_is_one_line_and_exit_code_2(string commandLine, string cause)
    {
        var run = await RunAsync(commandLine.Split(' '));

        Assert.That((run.ExitCode, run.Output), Is.EqualTo((2, "")));
        Assert.That(run.Error, Does.StartWith($"businessdb: {cause}").And.Match(@"\A[^\n]+\n\z"));
    }

    [TestCase("Password=hunter2")]
    [TestCase("--connection Password=hunter2 probe")]
    [TestCase("probe --conection=Password=hunter2")]
    [TestCase("probe --password hunter2")]
    [TestCase("probe -phunter2")]
    [TestCase("probe postgres://me:hunter2@/db")]
    [TestCase("probe --count postgres://me:hunter2@/db")]
    [TestCase("probe --count Pwd=hunter2")]
    [TestCase("probe --connection Password=my hunter2")]
    [TestCase("probe --connection Password=hunter2 --connection Password=hunter2")]
    [TestCase("probe --connection Password=a;hunter2=b")]
    [TestCase("probe --connection Port=hunter2")]
    [TestCase("probe --connection Host=postgres://me:hunter2@/db")]
    [TestCase("probe --connection Database=db,Password=hunter2")]
    [TestCase("probe --connection postgres://me:12/hunter2@/db")]
    [TestCase("probe --connection postgres://me:1?hunter2=@/db")]
    [TestCase("probe --connection mysql://me:hunter2@/db")]
    public async Task A_misplaced_password_is_not_repeated(string commandLine)
    {
        var run = await RunAsync(commandLine.Split(' '));

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Output + run.Error, Does.Not.Contain("hunter2"));
    }

    [Test]
    public async Task A_refused_login_names_the_database_and_not_the_password()
    {
        var settings = new NpgsqlConnectionStringBuilder(await SharedServer.CreateDatabaseAsync());
        settings.Password = "hunter2";

        var run = await RunAsync("probe", "--count=1", "--connection", settings.ConnectionString);

        Assert.That(run.ExitCode, Is.EqualTo(2));
        Assert.That(run.Error, Is.EqualTo($"businessdb: Could not connect to {settings.Database} on " +
            $"127.0.0.1:{settings.Port}: password authentication failed for user \"postgres\".\n"));
    }

    [Test]
    public async Task A_URL_and_the_PG_variables_reach_the_database()
    {
        var to = new NpgsqlConnectionStringBuilder(await SharedServer.CreateDatabaseAsync());
        var url = $"postgres://postgres@{to.Host}:{to.Port}/{to.Database}";
        var environment = new Dictionary<string, string> { ["PGPASSWORD"] = to.Password! };

        var run = await ToolRun.OfAsync([new Probe()], environment, "probe", "--count=1", "--connection", url);

        Assert.That(run, Is.EqualTo(new ToolRun(0, $"{to.Database}\n", "")));
    }

    [TestCase(12, "^(\rReading the)+(\rDone.{7})+\r +\r$")]
    [TestCase(0, "^$")]
    public void Progress_is_shown_only_at_a_terminal_and_wiped_by_the_next_line(int width, string shown)
    {
        using StringWriter output = new(), error = new();
        using var terminal = new Terminal(output, error, width);

        terminal.ShowProgress("Reading the schema");
        terminal.ShowProgress("Done");
        terminal.WriteLine("result");

        Assert.That($"{error}", Does.Match(shown));
        Assert.That($"{output}", Is.EqualTo("result" + Environment.NewLine));
    }

    private static Task<ToolRun> RunAsync(params string[] arguments) => ToolRun.OfAsync([new Probe()], [], arguments);

    private sealed class Probe : ToolCommand
    {
        private readonly Option<int> _count = new("--count");

        public Probe()
            : base("probe", "Prints the database's name and, given a count, connects.", "businessdb probe --count 1") =>
            Options.Add(_count);

        public override async Task<ExitCode> RunAsync(Invocation invocation, CancellationToken cancellationToken)
        {
            ArgumentOutOfRangeException.ThrowIfNegative(invocation.Arguments.GetValue(_count));
            invocation.Terminal.WriteLine(invocation.Database.Name);
            if (invocation.Arguments.GetValue(_count) > 0)
            {
                await using var connection = await invocation.Database.OpenAsync(cancellationToken);
            }

            return ExitCode.Fine;
        }
    }
}
