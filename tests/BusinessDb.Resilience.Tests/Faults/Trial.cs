using BusinessDb.Resilience.Tests.Banking;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Faults;

internal enum Operation
{
    Save,
    SaveAll,
    SaveInSets,
    Delete,
    Create,

    /// <summary>A <see cref="BusinessTransaction"/> with a save in it.</summary>
    Commit,
}

/// <summary>One write on accounts of its own, and all that must hold after it, whatever befell it.</summary>
internal sealed class Trial(Bank bank, BusinessDatabase db, Operation operation)
{
    private const int Amount = 10;
    private readonly List<int> _keys = [];
    private readonly List<(Account Account, (uint, uint) Versions)> _fetched = [];

    /// <summary>Whether the commit travels with the statements, so that it is on its way from the start.</summary>
    public static bool IsOneTrip(Operation operation, bool oneTripSaves) =>
        oneTripSaves && operation is (Operation.Save or Operation.Delete);

    public IReadOnlyList<int> Keys => _keys;

    public async Task<Trial> PrepareAsync()
    {
        if (operation is Operation.Create)
        {
            _keys.Add(await bank.NewKeyAsync());
        }

        while (_keys.Count < (operation is Operation.SaveAll or Operation.SaveInSets ? 2 : 1))
        {
            var account = await Account.FetchAsync(db, await bank.AddAccountAsync());
            account.Deposit(Amount);
            _keys.Add(account.Pk);
            _fetched.Add((account, VersionsOf(account)));
        }

        return this;
    }

    /// <returns>What the write threw, if anything.</returns>
    public async Task<Exception?> RunAsync(CancellationToken cancellation = default)
    {
        try
        {
            await (operation switch
            {
                Operation.Save => _fetched[0].Account.SaveAsync(db, cancellation),
                Operation.SaveAll => db.SaveAllAsync(_fetched.Select(each => each.Account), cancellation),
                Operation.SaveInSets => db.SaveAllAsync(_fetched.Select(each => each.Account), SaveOrder.Any, cancellation),
                Operation.Delete => _fetched[0].Account.DeleteAsync(db, cancellation),
                Operation.Create => Account.OpenAsync(db, _keys[0], cancellation),
                _ => SaveAndCommitAsync(cancellation),
            });
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
    }

    /// <summary>Checks that the write went through, in the database and in the objects.</summary>
    public async Task ExpectSuccessAsync(Exception? error)
    {
        Assert.That(error, Is.Null);
        Assert.That(await IsStoredAsync(), Is.True, "An acknowledged write is in the database.");
        foreach (var (account, _) in operation is Operation.Delete ? [] : _fetched)
        {
            Assert.That(account.IsModified, Is.False);
            Assert.That(VersionsOf(account), Is.EqualTo(VersionsOf(await Account.FetchAsync(db, account.Pk))));
        }
    }

    /// <summary>
    /// Checks that the edits are kept, and that trying again on the same pool leaves them stored once.
    /// </summary>
    /// <returns>Whether the failed attempt had committed.</returns>
    public async Task<bool> RecoverAsync()
    {
        ExpectEditsKept();
        var wasStored = await IsStoredAsync();
        await ExpectRetryAsync(await RunAsync(), wasStored);
        return wasStored;
    }

    public async Task ExpectRetryAsync(Exception? error, bool wasStored)
    {
        if (!wasStored)
        {
            await ExpectSuccessAsync(error);
            return;
        }

        if (operation is Operation.Create)
        {
            Assert.That((error as PostgresException)?.SqlState, Is.EqualTo(PostgresErrorCodes.UniqueViolation));
        }
        else
        {
            Assert.That(error, Is.TypeOf<ConcurrencyConflictException>());
            var conflicts = ((ConcurrencyConflictException)error!).Conflicts;
            var kind = operation is Operation.Delete ? ConflictKind.Deleted : ConflictKind.Changed;
            Assert.That(conflicts.Select(conflict => conflict.Kind), Is.EqualTo(_keys.Select(_ => kind)));
            Assert.That(conflicts.Select(conflict => conflict.TryMerge()), Has.All.False, "It would be written twice.");
            ExpectEditsKept();
        }

        Assert.That(await IsStoredAsync(), Is.True);
    }

    public void ExpectEditsKept()
    {
        foreach (var (account, versions) in _fetched)
        {
            Assert.That((account.IsModified, account.Balance, account.Booked), Is.EqualTo((true, Amount, Amount)));
            Assert.That(VersionsOf(account), Is.EqualTo(versions));
        }
    }

    /// <summary>Whether all of the write is in the database. It fails the test if only a part is.</summary>
    public async Task<bool> IsStoredAsync()
    {
        (int? Before, int? After) expected = operation switch
        {
            Operation.Create => (null, 0),
            Operation.Delete => (0, null),
            _ => (0, Amount),
        };
        var found = new List<int?>();
        foreach (var key in _keys)
        {
            var (balance, booked) = await bank.ReadAsync(key);
            found.AddRange(balance, booked);
        }

        var isStored = found[0] == expected.After;
        Assert.That(found, Has.All.EqualTo(isStored ? expected.After : expected.Before), "All of it or none.");
        return isStored;
    }

    private static (uint, uint) VersionsOf(Account account) => (account.XminAccount, account.XminLedger);

    private async Task SaveAndCommitAsync(CancellationToken cancellation)
    {
        await using var transaction = await db.BeginTransactionAsync(cancellation);
        await _fetched[0].Account.SaveAsync(transaction, cancellation);
        await transaction.CommitAsync(cancellation);
    }
}
