using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Proxy;

namespace BusinessDb.Resilience.Tests.Faults;

/// <summary>A bank behind a proxy, for one of the two ways of saving.</summary>
internal abstract class FaultFixture(bool oneTripSaves)
{
    protected Bank Bank { get; private set; } = null!;

    protected PostgresProxy Proxy { get; private set; } = null!;

    protected bool OneTripSaves => oneTripSaves;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        Bank = await Bank.CreateAsync(await SharedServer.GetAsync(), Gate.Schema);
        Proxy = new(Bank.ConnectionString);
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        Proxy.Dispose();
        await Bank.DisposeAsync();
    }

    /// <summary>A pool of one connection: if a fault leaked or spoiled it, the next use would fail.</summary>
    protected BusinessDatabase Connect(string settings = "") =>
        Bank.Connect(
            $"{Proxy.ConnectionString};Maximum Pool Size=1;Cancellation Timeout=60000;{settings}", oneTripSaves);

    protected Task<Trial> PrepareAsync(BusinessDatabase db, Operation operation) =>
        new Trial(Bank, db, operation).PrepareAsync();
}
