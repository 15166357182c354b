using BusinessDb.Benchmarks.Reports;
using BusinessDb.Benchmarks.Stage;

namespace BusinessDb.Benchmarks.Documents;

/// <summary>Each piece of work on invoices, with the proof that it was done.</summary>
internal static class BillingWork
{
    private const string Edited = "FROM line WHERE invoice_id = 1000";

    public static async Task<Entrant> InsertAsync(Billing billing)
    {
        await Ledger.Current.ScalarAsync<object>("TRUNCATE payment");
        var keys = 0L;
        return new(billing, async () => keys += await billing.InsertAsync(1000), async runs =>
        {
            Proof.Expect("the cents paid", runs * 500_500L, await ScalarAsync("SELECT sum(cents) FROM payment"));
            Proof.Expect("the sum of the keys", keys, await ScalarAsync("SELECT sum(id) FROM payment"));
        });
    }

    public static Task<Entrant> FetchAsync(Billing billing)
    {
        var id = 0;
        return Task.FromResult(new Entrant(
            billing,
            () => billing.FetchAsync((id++ % 900) + 1),
            async _ => Proof.Expect("the invoice's total", 7 * Billing.Lines, await billing.FetchAsync(7))));
    }

    public static Task<Entrant> QueryAsync(Billing billing) => Task.FromResult(new Entrant(
        billing,
        () => billing.QueryAsync(100),
        async _ => Proof.Expect("the invoices' total", 5050 * Billing.Lines, await billing.QueryAsync(100))));

    public static async Task<Entrant> SaveAsync(Billing billing)
    {
        const string First = $"SELECT cents {Edited} ORDER BY id LIMIT 1";
        const string Last = "SELECT last_value FROM line_id_seq";
        const string Version = "SELECT xmin::text::bigint FROM invoice WHERE id = 1000";
        await Ledger.Current.ScalarAsync<object>("VACUUM line");
        await billing.LoadAsync(Billing.Invoices);
        var (cents, last, version) = (await ScalarAsync(First), await ScalarAsync(Last), await ScalarAsync(Version));
        return new(billing, billing.EditAndSaveAsync, async runs =>
        {
            Proof.Expect("the edited line's cents", cents + runs, await ScalarAsync(First));
            Proof.Expect("the latest key of a line", last + runs, await ScalarAsync(Last));
            Proof.Expect("the number of lines", Billing.Lines, await ScalarAsync($"SELECT count(*) {Edited}"));
            Proof.Expect("a new version of the invoice", true, version != await ScalarAsync(Version));
        });
    }

    private static Task<long> ScalarAsync(string sql) => Ledger.Current.ScalarAsync<long>(sql);
}
