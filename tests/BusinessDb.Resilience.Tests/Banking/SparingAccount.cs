namespace BusinessDb.Resilience.Tests.Banking;

/// <summary>
/// Writes the ledger only if that was edited, and so may meet another writer's version when it refreshes.
/// </summary>
[FetchSql(Account.Fetch)]
[StoreSql(Account.StoreAccount)]
[StoreSql(Account.StoreLedger, OnlyWhenChanged = true)]
[StoreSql(Account.Fetch)]
[DeleteSql(Account.DeleteLedger)]
[DeleteSql(Account.DeleteAccount)]
internal sealed partial class SparingAccount
{
    public partial int Pk { get; }
    [Updatable] public partial int Balance { get; set; }
    [Updatable] public partial int Overdraft { get; set; }
    [Updatable] public partial int Booked { get; set; }
    [Updatable] public partial int Fees { get; set; }
    [RowVersion] public partial uint XminAccount { get; }
    [RowVersion] public partial uint XminLedger { get; }
}
