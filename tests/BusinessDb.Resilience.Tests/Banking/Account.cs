namespace BusinessDb.Resilience.Tests.Banking;

/// <summary>One object over two tables. Every save writes both.</summary>
[FetchSql(Fetch)]
[StoreSql(StoreAccount)]
[StoreSql(StoreLedger)]
[DeleteSql(DeleteLedger)]
[DeleteSql(DeleteAccount)]
internal sealed partial class Account
{
    public const string Fetch = "SELECT * FROM v_accounts WHERE pk = @pk";

    public const string StoreAccount = """
        UPDATE account SET balance = @balance, overdraft = @overdraft
        WHERE pk = @pk AND xmin = @xmin_account
        RETURNING xmin AS xmin_account
        """;

    public const string StoreLedger = """
        UPDATE ledger SET booked = @booked, fees = @fees
        WHERE pk = @pk AND xmin = @xmin_ledger
        RETURNING xmin AS xmin_ledger
        """;

    public const string DeleteLedger = "DELETE FROM ledger WHERE pk = @pk AND xmin = @xmin_ledger";
    public const string DeleteAccount = "DELETE FROM account WHERE pk = @pk AND xmin = @xmin_account";

    public partial int Pk { get; }
    [Updatable] public partial int Balance { get; set; }
    [Updatable] public partial int Overdraft { get; set; }
    [Updatable] public partial int Booked { get; set; }
    [Updatable] public partial int Fees { get; set; }
    [RowVersion] public partial uint XminAccount { get; }
    [RowVersion] public partial uint XminLedger { get; }

    [CreateSql("""
        WITH opened AS (INSERT INTO account (pk) VALUES (@pk) RETURNING pk)
        INSERT INTO ledger (pk) SELECT pk FROM opened RETURNING pk
        """)]
    public static partial Task<Account> OpenAsync(
        BusinessDatabase db, int pk, CancellationToken cancellationToken = default);

    /// <summary>Edits both tables alike, so that half a save shows.</summary>
    public void Deposit(int amount)
    {
        Balance += amount;
        Booked += amount;
    }
}
