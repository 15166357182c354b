using BusinessDb.Resilience.Tests.Banking;

namespace BusinessDb.Resilience.Tests.Model;

/// <summary>Takes the steps with the library, on PostgreSQL.</summary>
internal sealed class RealBank(BusinessDatabase pool, int[] keys) : IAsyncDisposable
{
    private readonly BusinessObject[,] _copies = new BusinessObject[Step.Users, Step.Accounts];
    private readonly BusinessTransaction?[] _transactions = new BusinessTransaction?[Step.Users];
    private readonly Dictionary<BusinessObject, Conflict> _conflicts = [];

    public static async Task<RealBank> CreateAsync(Bank bank, BusinessDatabase pool)
    {
        var keys = await Task.WhenAll(Enumerable.Range(0, Step.Accounts).Select(_ => bank.AddAccountAsync()));
        var real = new RealBank(pool, keys);
        for (var account = 0; account < Step.Accounts; account++)
        {
            for (var user = 0; user < Step.Users; user++)
            {
                await real.FetchAsync(pool, user, account);
            }
        }

        return real;
    }

    public async Task<int[]?> CommittedAsync(int account) =>
        await Account.FindAsync(pool, keys[account]) is { } row ? ValuesOf(row) : null;

    public (int[] Values, bool IsModified) Shown(int user, int account) =>
        (ValuesOf(_copies[user, account]), _copies[user, account].IsModified);

    /// <returns>What the user is told.</returns>
    public async Task<string> TakeAsync(Step step)
    {
        try
        {
            return await TryAsync(step) ? Outcomes.Done : Outcomes.NotMerged;
        }
        catch (ConcurrencyConflictException refused)
        {
            foreach (var conflict in refused.Conflicts)
            {
                _conflicts[conflict.Target] = conflict;
            }

            return string.Join("; ", refused.Conflicts.Select(Describe));
        }
        catch (Exception error) when (error is BusinessDbException or InvalidOperationException)
        {
            return error.GetType().Name;
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var transaction in _transactions.OfType<BusinessTransaction>())
        {
            await transaction.DisposeAsync();
        }
    }

    private static int[] ValuesOf(BusinessObject row) => [.. Step.Fields.Select(name => (int)row[name]!)];

    private static string Describe(Conflict conflict) => Outcomes.Conflict(
        conflict.Kind,
        conflict.Fields.Select(
            each => Outcomes.Field(each.Field.Name, each.Original, each.Mine, each.Theirs, each.Clashes)));

    private async Task<bool> TryAsync(Step step)
    {
        var (user, copy) = (step.User, _copies[step.User, step.Account]);
        var transaction = _transactions[user];
        var db = transaction ?? pool;
        switch (step.Verb)
        {
            case Verb.Edit:
                copy[Step.Fields[step.Field]] = step.Value;
                break;
            case Verb.Reject:
                copy.RejectChanges();
                break;
            case Verb.TryMerge:
                return _conflicts[copy].TryMerge();
            case Verb.MergeMine or Verb.MergeTheirs:
                _conflicts[copy].Merge(_ => step.Verb is Verb.MergeMine ? MergeChoice.Mine : MergeChoice.Theirs);
                break;
            case Verb.Begin:
                _transactions[user] = await pool.BeginTransactionAsync();
                break;
            case Verb.Commit or Verb.Rollback:
                _transactions[user] = null;
                await (step.Verb is Verb.Commit ? transaction!.CommitAsync() : transaction!.RollbackAsync());
                break;
            default:
                await (step.Verb switch
                {
                    Verb.Fetch => FetchAsync(db, user, step.Account),
                    Verb.Refetch => copy.RefetchAsync(db),
                    Verb.Create => Account.OpenAsync(db, keys[step.Account]),
                    Verb.SaveAll => db.SaveAllAsync(
                        keys.Select((_, account) => _copies[user, account]), user == 1 ? SaveOrder.Given : SaveOrder.Any),
                    Verb.Save => (copy as Account)?.SaveAsync(db) ?? ((SparingAccount)copy).SaveAsync(db),
                    _ => (copy as Account)?.DeleteAsync(db) ?? ((SparingAccount)copy).DeleteAsync(db),
                });
                break;
        }

        return true;
    }

    private async Task FetchAsync(BusinessDatabase db, int user, int account) => _copies[user, account] =
        user == Step.SparingUser
            ? await SparingAccount.FetchAsync(db, keys[account])
            : await Account.FetchAsync(db, keys[account]);
}
