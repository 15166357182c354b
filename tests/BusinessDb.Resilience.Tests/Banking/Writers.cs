namespace BusinessDb.Resilience.Tests.Banking;

/// <summary>Sixteen writers that deposit 1 at a time into four accounts, and a reader that watches them.</summary>
internal sealed class Writers(BusinessDatabase db, int[] keys, int increments)
{
    private const int Count = 16;
    private readonly int[] _acknowledged = new int[keys.Length];
    private int _conflicts;

    /// <summary>Checks that the sums are exact, and that the two tables never disagree.</summary>
    public static async Task RunAsync(Bank bank, BusinessDatabase db, int increments)
    {
        var keys = await Task.WhenAll(Enumerable.Range(0, 4).Select(_ => bank.AddAccountAsync()));
        var writers = new Writers(db, keys, increments);

        // All read before any writes, and each has its own share, so they collide however they are scheduled. Objects are
        // kept between deposits, so that the versions which a save brings back are put to use.
        var copies = await Task.WhenAll(
            Enumerable.Range(0, Count).Select(_ => Task.WhenAll(keys.Select(key => Account.FetchAsync(db, key)))));
        var writing = Task.WhenAll(copies.Select((accounts, seed) => Task.Run(() => writers.WriteAsync(accounts, seed))));
        var (readings, disagreements) = (0, 0);
        while (!writing.IsCompleted)
        {
            var accounts = await Account.QueryAsync(db, $"SELECT * FROM v_accounts");
            disagreements += accounts.Count(account => account.Balance != account.Booked);
            readings++;
        }

        await writing;
        var stored = await Task.WhenAll(keys.Select(bank.ReadAsync));
        Assert.That(stored, Is.EqualTo(writers._acknowledged.Select(sum => (sum, sum))));
        Assert.That(stored.Sum(account => account.Balance), Is.EqualTo(increments));
        Assert.That(disagreements, Is.Zero);
        Assert.That(writers._conflicts, Is.Positive, "The writers got in each other's way.");
        TestContext.Out.WriteLine($"{increments} increments, {writers._conflicts} conflicts, {readings} readings.");
    }

    private async Task WriteAsync(Account[] accounts, int seed)
    {
        var random = new Random(seed);
        for (var deposit = seed; deposit < increments; deposit += Count)
        {
            var index = random.Next(keys.Length);
            while (!await TryDepositAsync(accounts[index], inTransaction: seed % 4 == 0))
            {
                Interlocked.Increment(ref _conflicts);
                await accounts[index].RefetchAsync(db, discardChanges: true);
            }

            Interlocked.Increment(ref _acknowledged[index]);
        }
    }

    private async Task<bool> TryDepositAsync(Account account, bool inTransaction)
    {
        account.Deposit(1);
        await using var transaction = inTransaction ? await db.BeginTransactionAsync() : null;
        var result = await account.TrySaveAsync(transaction ?? db);
        await (transaction?.CommitAsync() ?? Task.CompletedTask);
        return result.Succeeded;
    }
}
