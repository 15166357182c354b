using DotNet.Testcontainers.Builders;
using Testcontainers.PostgreSql;

namespace BusinessDb.Testing.Servers;

/// <summary>A server in Docker. Should this process die, the reaper of Testcontainers removes it.</summary>
internal sealed class ContainerServer(PostgreSqlContainer container) : IPostgresServer
{
    private const string Image = "postgres:18";

    public string ConnectionString { get; } = container.GetConnectionString();

    public static async Task<IPostgresServer?> TryStartAsync(
        ThrowawayPostgresOptions options, CancellationToken cancellationToken)
    {
        PostgreSqlContainer container;
        try
        {
            container = new PostgreSqlBuilder(Image)
                .WithPassword(LocalCluster.NewPassword())
                // The module turns these two off, which would make fsync = on mean less here than on a local server.
                .WithCommand("-c", "synchronous_commit=on", "-c", "full_page_writes=on")
                .WithCommand([.. options.Settings.Select(setting => $"--{setting.Key}={setting.Value}")])
                .Build();
        }
        catch (DockerUnavailableException)
        {
            return null;
        }

        try
        {
            await container.StartAsync(cancellationToken).ConfigureAwait(false);
            return new ContainerServer(container);
        }
        catch
        {
            await container.DisposeAsync().ConfigureAwait(false);
            throw;
        }
    }

    public ValueTask DisposeAsync() => container.DisposeAsync();
}
