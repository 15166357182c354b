namespace BusinessDb.Testing.Programs;

/// <summary>The temporary folder of one server, and the account under which programs work in it.</summary>
internal sealed class ClusterFolder : IAsyncDisposable
{
    private const string Shell = "/bin/sh";

    private readonly string? _account;
    private readonly Watchdog _watchdog;

    private ClusterFolder(PostgresPrograms programs, string? account)
    {
        (Programs, _account) = (programs, account);
        _watchdog = new Watchdog(Root, Data, programs);
    }

    public PostgresPrograms Programs { get; }

    public string Root { get; } = Path.GetFullPath($"businessdb-postgres-{Guid.NewGuid():N}", Temp);

    public string Data => Path.Combine(Root, "data");

    public string Log => Path.Combine(Root, "server.log");

    private static string Temp => Path.GetFullPath(Path.GetTempPath());

    public static async Task<ClusterFolder> CreateAsync(PostgresPrograms programs, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        if (!Directory.Exists(Temp))
        {
            throw new InvalidOperationException($"There is no temporary folder {Temp}. Create it, or set TMPDIR.");
        }

        var isRoot = !OperatingSystem.IsWindows() && Environment.IsPrivilegedProcess;
        var account = isRoot ? await FindAccountAsync(programs).ConfigureAwait(false) : null;
        var folder = new ClusterFolder(programs, account);
        try
        {
            CreatePrivateDirectory(folder.Root);
            return folder;
        }
        catch
        {
            await folder.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    /// <summary>Runs one of PostgreSQL's programs.</summary>
    public Task RunAsync(string program, string[] arguments, CancellationToken cancellationToken) =>
        RunAsync(Programs.PathOf(program), arguments, _account, cancellationToken);

    /// <summary>Gives the server's account the files that this process wrote.</summary>
    public Task HandOverAsync(CancellationToken cancellationToken) => _account is null
        ? Task.CompletedTask
        : RunAsync(Shell, ["-c", """chown -R "$0" "$1" """, _account, Root], account: null, cancellationToken);

    public void CopyDataTo(ClusterFolder other) => Copy(new DirectoryInfo(Data), other.Data);

    public ValueTask DisposeAsync() => _watchdog.DisposeAsync();

    private async Task RunAsync(string path, string[] arguments, string? account, CancellationToken cancellationToken)
    {
        cancellationToken.ThrowIfCancellationRequested();
        var start = ChildProcess.Describe(path, arguments, account);
        if (await ChildProcess.RunAsync(start, _watchdog).ConfigureAwait(false) is { } output)
        {
            // Ctrl-C reaches the program too, and that is no failure of its own.
            cancellationToken.ThrowIfCancellationRequested();
            var log = File.Exists(Log) ? File.ReadLines(Log).TakeLast(20) : [];
            throw new InvalidOperationException(string.Join(Environment.NewLine, [$"{path} failed:", output, .. log]));
        }
    }

    // PostgreSQL refuses to run as root.
    private static async Task<string> FindAccountAsync(PostgresPrograms programs)
    {
        var account = await SucceedsAsync("id \"$0\"", "postgres", account: null).ConfigureAwait(false)
            ? "postgres"
            : "nobody";
        var why = $"PostgreSQL does not run as root, so it is started as '{account}', who cannot reach";
        if (!await SucceedsAsync("test -x \"$0\"", programs.PathOf("postgres"), account).ConfigureAwait(false))
        {
            throw new InvalidOperationException(
                $"{why} the programs in {programs.Folder}. Move them to a folder that all users can enter and set " +
                $"{PostgresPrograms.Variable} to it, or run as another user than root.");
        }

        if (!await SucceedsAsync("test -x \"$0\"", Temp, account).ConfigureAwait(false))
        {
            throw new InvalidOperationException(
                $"{why} the temporary folder {Temp}. Set TMPDIR to a folder that all users can enter, such as /tmp, " +
                "or run as another user than root.");
        }

        return account;
    }

    private static async Task<bool> SucceedsAsync(string command, string argument, string? account) =>
        await ChildProcess.RunAsync(ChildProcess.Describe(Shell, ["-c", command, argument], account))
            .ConfigureAwait(false) is null;

    private static void Copy(DirectoryInfo source, string target)
    {
        CreatePrivateDirectory(target);
        foreach (var file in source.EnumerateFiles())
        {
            file.CopyTo(Path.Combine(target, file.Name));
        }

        foreach (var folder in source.EnumerateDirectories())
        {
            Copy(folder, Path.Combine(target, folder.Name));
        }
    }

    private static void CreatePrivateDirectory(string path) => _ = OperatingSystem.IsWindows()
        ? Directory.CreateDirectory(path)
        : Directory.CreateDirectory(path, UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute);
}
