using System.Text.RegularExpressions;

namespace BusinessDb.Testing.Programs;

/// <summary>A folder that holds PostgreSQL's server programs.</summary>
internal sealed partial record PostgresPrograms(string Folder)
{
    public const string Variable = "BUSINESSDB_POSTGRES_BIN";

    private static readonly string[] Needed = ["initdb", "pg_ctl", "postgres"];

    private bool IsComplete => Needed.All(program => File.Exists(PathOf(program)));

    public static PostgresPrograms? Find() => Find(
        Environment.GetEnvironmentVariable(Variable),
        (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator, StringSplitOptions.RemoveEmptyEntries)
            .Concat(InstallFolders()));

    /// <summary>The programs in the folder that the user named, or else in the first candidate that has them.</summary>
    public static PostgresPrograms? Find(string? named, IEnumerable<string> candidates)
    {
        if (string.IsNullOrWhiteSpace(named))
        {
            return candidates.Select(In).FirstOrDefault(programs => programs.IsComplete);
        }

        // Falling back would quietly test against another version than the one asked for.
        return In(named) is { IsComplete: true } found
            ? found
            : throw new InvalidOperationException(
                $"{Variable} is '{named}', which does not hold all of {string.Join(", ", Needed)}. Set it to the bin " +
                "folder of a PostgreSQL server, or unset it.");
    }

    /// <summary>The <c>bin</c> folders of versions that are installed side by side, the newest first.</summary>
    public static IEnumerable<string> NewestFirst(string parent, string pattern) => !Directory.Exists(parent)
        ? []
        : Directory.EnumerateDirectories(parent, pattern, new EnumerationOptions())
            .OrderByDescending(VersionOf)
            .Select(folder => Path.Combine(folder, "bin"));

    public string PathOf(string program) =>
        Path.Combine(Folder, OperatingSystem.IsWindows() ? program + ".exe" : program);

    private static string ProgramFiles => Environment.GetFolderPath(Environment.SpecialFolder.ProgramFiles);

    private static int VersionOf(string folder) =>
        int.TryParse(Number().Match(Path.GetFileName(folder)).Value, out var version) ? version : 0;

    private static PostgresPrograms In(string folder) => new(Path.GetFullPath(folder));

    private static IEnumerable<string> InstallFolders() => OperatingSystem.IsWindows()
        ? NewestFirst(Path.Combine(ProgramFiles, "PostgreSQL"), "*")
        :
        [
            .. NewestFirst("/usr/lib/postgresql", "*"), // Debian, Ubuntu
            .. NewestFirst("/usr", "pgsql-*"), // Red Hat, Fedora
            .. NewestFirst("/usr/lib", "postgresql*"), // SUSE
            .. NewestFirst("/opt/homebrew/opt", "postgresql*"), // Homebrew on Apple silicon
            .. NewestFirst("/usr/local/opt", "postgresql*"), // Homebrew on Intel
            .. NewestFirst("/opt/local/lib", "postgresql*"), // MacPorts
            .. NewestFirst("/Applications/Postgres.app/Contents/Versions", "*"),
            .. NewestFirst("/Library/PostgreSQL", "*"), // EDB's installer
            "/usr/local/pgsql/bin", // built from source
        ];

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();
}
