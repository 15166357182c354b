using BusinessDb.Testing;

namespace AppointmentBook.Tests;

/// <summary>The one sample that the tests share, on a connection string so that they can reach its database.</summary>
[SetUpFixture]
internal sealed class SharedBook
{
    private static ThrowawayPostgres? _server;
    private static RunningSample? _book;

    public static string ConnectionString { get; private set; } = "";

    public static Uri Address => _book!.Address;

    [OneTimeSetUp]
    public static async Task StartAsync()
    {
        _server = await ThrowawayPostgres.StartAsync();
        ConnectionString = await _server.CreateDatabaseAsync();
        _book = await RunningSample.StartAsync("AppointmentBook", "--ConnectionStrings:BusinessDb", ConnectionString);
    }

    [OneTimeTearDown]
    public static async Task StopAsync()
    {
        await (_book?.DisposeAsync() ?? default);
        await (_server?.DisposeAsync() ?? default);
    }
}
