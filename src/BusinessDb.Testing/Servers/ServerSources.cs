using BusinessDb.Testing.Programs;

namespace BusinessDb.Testing.Servers;

/// <summary>The three places that a server can come from, in the order in which they are tried.</summary>
/// <param name="NamedServer">The value of <c>BUSINESSDB_POSTGRES</c>.</param>
/// <param name="FindPrograms">Gives null where PostgreSQL is not installed.</param>
/// <param name="TryStartContainer">Gives null where there is no Docker engine.</param>
internal sealed record ServerSources(
    string? NamedServer,
    Func<PostgresPrograms?> FindPrograms,
    Func<ThrowawayPostgresOptions, CancellationToken, Task<IPostgresServer?>> TryStartContainer)
{
    public static ServerSources OfThisMachine => new(
        Environment.GetEnvironmentVariable(BorrowedServer.Variable),
        PostgresPrograms.Find,
        ContainerServer.TryStartAsync);

    public static InvalidOperationException NothingFound() => new(
        "No PostgreSQL was found. Install it (apt install postgresql, dnf install postgresql-server, " +
        "brew install postgresql@18 or winget install PostgreSQL.PostgreSQL.18), or start Docker. If it is " +
        $"installed, set {PostgresPrograms.Variable} to the folder that holds initdb. To use a running server, " +
        $"set {BorrowedServer.Variable} to its connection string.");

    public async Task<IPostgresServer> StartAsync(ThrowawayPostgresOptions options, CancellationToken cancellationToken)
    {
        if (!string.IsNullOrWhiteSpace(NamedServer))
        {
            return await BorrowedServer.ConnectAsync(NamedServer, cancellationToken).ConfigureAwait(false);
        }

        if (FindPrograms() is { } programs)
        {
            return await LocalCluster.CreateAsync(options, programs, cancellationToken).ConfigureAwait(false);
        }

        return await TryStartContainer(options, cancellationToken).ConfigureAwait(false) ?? throw NothingFound();
    }
}
