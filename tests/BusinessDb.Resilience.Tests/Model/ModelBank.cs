namespace BusinessDb.Resilience.Tests.Model;

/// <summary>What the design says that each step does, with no database and none of the library.</summary>
internal sealed class ModelBank
{
    private readonly Row?[] _committed = new Row?[Step.Accounts];
    private readonly Copy[,] _copies = new Copy[Step.Users, Step.Accounts];
    private readonly Transaction?[] _transactions = new Transaction?[Step.Users];
    private int _clock;

    public ModelBank()
    {
        for (var account = 0; account < Step.Accounts; account++)
        {
            var row = _committed[account] = NewRow();
            for (var user = 0; user < Step.Users; user++)
            {
                _copies[user, account] = new(row);
            }
        }
    }

    public int[]? Committed(int account) => _committed[account]?.Values;

    public (int[] Values, bool IsModified) Shown(int user, int account) =>
        (_copies[user, account].Values, _copies[user, account].IsModified);

    /// <summary>False for a step that makes no sense now, or that could wait for another user's transaction.</summary>
    public bool Allows(Step step) => step.Verb switch
    {
        Verb.Begin => _transactions[step.User] is null,
        Verb.Commit or Verb.Rollback => _transactions[step.User] is not null,
        Verb.TryMerge or Verb.MergeMine or Verb.MergeTheirs => _copies[step.User, step.Account].Conflict is not null,
        Verb.Create => Visible(step.User, step.Account) is null && IsFree(step.User, step.Account),
        Verb.Save or Verb.Delete => IsFree(step.User, step.Account),
        Verb.SaveAll => Enumerable.Range(0, Step.Accounts).All(account => IsFree(step.User, account)),
        _ => true,
    };

    /// <returns>What the user is told.</returns>
    public string Take(Step step)
    {
        var (user, account) = (step.User, step.Account);
        var (copy, row) = (_copies[user, account], Visible(user, account));
        switch (step.Verb)
        {
            case Verb.Refetch when copy.IsModified:
                return nameof(UnsavedChangesException);
            case Verb.Fetch or Verb.Refetch when row is null:
                return nameof(ObjectNotFoundException);
            case Verb.Fetch:
                _copies[user, account] = new(row);
                break;
            case Verb.Refetch:
                copy.Become(row);
                break;
            case Verb.Edit:
                copy.Values = [.. copy.Values.Select((value, field) => field == step.Field ? step.Value : value)];
                break;
            case Verb.Reject:
                copy.Values = copy.Original.Values;
                break;
            case Verb.Save or Verb.Delete:
                return Write(user, [account], step.Verb is Verb.Delete);
            case Verb.SaveAll:
                return Write(user, [.. Enumerable.Range(0, Step.Accounts)], isDelete: false);
            case Verb.TryMerge or Verb.MergeMine or Verb.MergeTheirs:
                return copy.Merge(step.Verb);
            case Verb.Create:
                Store(user, account, NewRow());
                break;
            case Verb.Begin:
                _transactions[user] = new([], []);
                break;
            default:
                End(user, step.Verb is Verb.Commit);
                break;
        }

        return Outcomes.Done;
    }

    private Row NewRow() => new(new int[Step.Fields.Length], ++_clock, _clock);

    private Row? Visible(int user, int account) =>
        _transactions[user]?.Rows.TryGetValue(account, out var row) is true ? row : _committed[account];

    private bool IsFree(int user, int account) =>
        !_transactions.Where((other, owner) => owner != user && other?.Rows.ContainsKey(account) is true).Any();

    private string Write(int user, int[] accounts, bool isDelete)
    {
        if (accounts.Any(account => _copies[user, account].IsDeleted))
        {
            return nameof(InvalidOperationException);
        }

        var writes = (
            from account in accounts
            let copy = _copies[user, account]
            where isDelete || copy.IsModified
            let row = Visible(user, account)
            let writesLedger = isDelete || user != Step.SparingUser || copy.IsEdited(2) || copy.IsEdited(3)
            let isStale = row?.AccountVersion != copy.Original.AccountVersion
                || (writesLedger && row.LedgerVersion != copy.Original.LedgerVersion)
            select (account, copy, row, writesLedger, isStale)).ToList();
        if (writes.Exists(write => write.isStale))
        {
            return string.Join(
                "; ", writes.Where(write => write.isStale).Select(write => write.copy.Refuse(write.row)));
        }

        foreach (var (account, copy, row, writesLedger, _) in writes)
        {
            _transactions[user]?.Undo.Push(copy.PrepareUndo(isDelete));
            var stored = isDelete ? null
                : writesLedger ? new Row(copy.Values, ++_clock, _clock)
                : new Row([.. copy.Values[..2], .. row.Values[2..]], ++_clock, row.LedgerVersion);
            Store(user, account, stored);
            copy.Become(stored);
        }

        return Outcomes.Done;
    }

    private void Store(int user, int account, Row? row)
    {
        if (_transactions[user] is { } transaction)
        {
            transaction.Rows[account] = row;
        }
        else
        {
            _committed[account] = row;
        }
    }

    private void End(int user, bool commit)
    {
        var (rows, undo) = _transactions[user]!;
        _transactions[user] = null;
        foreach (var (account, row) in commit ? rows : [])
        {
            _committed[account] = row;
        }

        while (!commit && undo.TryPop(out var next))
        {
            next();
        }
    }

    private sealed record Transaction(Dictionary<int, Row?> Rows, Stack<Action> Undo);
}
