using BusinessDb.Resilience.Tests.Banking;

namespace BusinessDb.Resilience.Tests;

internal sealed class SetWritersTests
{
    private const int Rounds = 2;

    [Test]
    public async Task Sixteen_writers_of_sets_lose_no_increment_and_never_deadlock()
    {
        await using var bank = await Bank.CreateAsync(await SharedServer.GetAsync());
        var keys = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => bank.AddAccountAsync()));

        // A deadlock would not be broken before the commands time out.
        await using var db = BusinessDatabase.Create(bank.ConnectionString + ";Options=-c deadlock_timeout=1h");
        var copies = await Task.WhenAll(Enumerable.Range(0, 16).Select(_ => FetchAllAsync()));

        var conflicts = await Task.WhenAll(copies.Select((accounts, seed) => Task.Run(() => WriteAsync(accounts, new(seed)))));

        Assert.That(await Task.WhenAll(keys.Select(bank.ReadAsync)), Has.All.EqualTo((16 * Rounds, 16 * Rounds)));
        Assert.That(conflicts.Sum(), Is.AtLeast(15));

        Task<IReadOnlyList<Account>> FetchAllAsync() => Account.QueryAsync(db, $"SELECT * FROM v_accounts ORDER BY pk");

        async Task<int> WriteAsync(IReadOnlyList<Account> accounts, Random random)
        {
            var refused = 0;
            for (var saved = 0; saved < Rounds;)
            {
                // Other fields make other sets, so each writer comes to the rows in an order of its own.
                foreach (var account in accounts)
                {
                    account.Deposit(1);
                    account.Overdraft += random.Next(2);
                }

                try
                {
                    await db.SaveAllAsync(accounts, SaveOrder.Any);
                    saved++;
                }
                catch (ConcurrencyConflictException)
                {
                    refused++;
                    accounts = await FetchAllAsync();
                }
            }

            return refused;
        }
    }
}
