using System.Globalization;
using BusinessDb.Resilience.Tests.Banking;

namespace BusinessDb.Resilience.Tests;

internal sealed class ManyWritersTests
{
    /// <summary>The full run sets <c>BUSINESSDB_INCREMENTS=10000</c>.</summary>
    public static int Increments =>
        int.Parse(Environment.GetEnvironmentVariable("BUSINESSDB_INCREMENTS") ?? "500", CultureInfo.InvariantCulture);

    [Test]
    public async Task Sixteen_writers_lose_no_increment_and_no_reader_sees_half_a_save([Values] bool oneTripSaves)
    {
        await using var bank = await Bank.CreateAsync(await SharedServer.GetAsync());
        await using var db = Bank.Connect(bank.ConnectionString, oneTripSaves);

        await Writers.RunAsync(bank, db, Increments);
    }
}
