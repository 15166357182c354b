namespace BusinessDb.Testing.Servers;

/// <summary>A running server in which databases may be created.</summary>
internal interface IPostgresServer : IAsyncDisposable
{
    string ConnectionString { get; }
}
