using BusinessDb.Benchmarks.Stage;
using BusinessDb.Resilience.Tests.Documents;

namespace BusinessDb.Benchmarks.Reports;

/// <summary>Shows whether the cost of a line stays the same as documents grow in size and in number.</summary>
internal static class DocumentGrowth
{
    private const int Repeats = 3;

    public static async Task RunAsync()
    {
        // These invoices are three levels deep, and take the place of those that are compared with other libraries.
        await Ledger.Current.ScalarAsync<object>("DROP TABLE line, invoice;" + Invoice.Schema);
        await using var db = BusinessDatabase.Create(await Ledger.Current.PrepareAsync(Route.Direct));
        await LifeAsync(db, documents: 20, lines: 100);

        Console.WriteLine("\n| Work | Documents | Lines in each | Time per line | Allocated per line |");
        Console.WriteLine("|---|---:|---:|---:|---:|");
        foreach (var (documents, lines) in new[] { (1, 1000), (1, 10_000), (1000, 2), (10_000, 2) })
        {
            var samples = new List<(string Work, Sample Sample)>();
            for (var repeat = 0; repeat < Repeats; repeat++)
            {
                samples.AddRange(await LifeAsync(db, documents, lines));
            }

            foreach (var work in samples.GroupBy(each => each.Work, each => each.Sample))
            {
                var (median, count) = (Sample.Median([.. work]), documents * lines);
                Console.WriteLine(
                    $"| {work.Key} | {documents:N0} | {lines:N0} | {Units.Time(median.Nanoseconds / count)} | "
                    + $"{Units.Bytes(median.Bytes / count)} |");
            }
        }
    }

    /// <summary>Two users change every second line each, and each line has a child of its own.</summary>
    private static async Task<List<(string Work, Sample Sample)>> LifeAsync(BusinessDatabase db, int documents, int lines)
    {
        await Ledger.Current.ScalarAsync<object>("TRUNCATE invoice, line, tax");
        var samples = new List<(string, Sample)>();
        IReadOnlyList<Invoice> mine = [], theirs = [];
        await MeasureAsync("Make and insert", () =>
            db.SaveAllAsync(theirs = [.. Enumerable.Range(0, documents).Select(tag => Invoice.WithLines(tag, lines))]));
        await Ledger.Current.ScalarAsync<object>("ANALYZE invoice, line, tax");
        await MeasureAsync("Load", async () => mine = await Invoice.QueryAsync(db, $"SELECT *, xmin FROM invoice"));
        await MeasureAsync("Edit half and save", () => db.SaveAllAsync(Edit(theirs, parity: 0)));
        await MeasureAsync("Conflict, merge and save", async () =>
        {
            try
            {
                await db.SaveAllAsync(Edit(mine, parity: 1));
            }
            catch (ConcurrencyConflictException stale)
            {
                Proof.Expect("the documents merged", documents, stale.Conflicts.Count(conflict => conflict.TryMerge()));
                await db.SaveAllAsync(mine);
            }
        });
        Proof.Expect(
            "the total", documents * lines * 11, await Ledger.Current.ScalarAsync<int>("SELECT sum(total) FROM invoice"));
        await MeasureAsync("Remove all and save", () =>
        {
            mine.ToList().ForEach(invoice => invoice.Lines.Clear());
            return db.SaveAllAsync(mine);
        });
        Proof.Expect("the lines left", 0, await Ledger.Current.ScalarAsync<int>("SELECT count(*) FROM line"));
        return samples;

        async Task MeasureAsync(string name, Func<Task> work) => samples.Add((name, await Sample.OfAsync(work)));
    }

    private static IReadOnlyList<Invoice> Edit(IReadOnlyList<Invoice> invoices, int parity)
    {
        foreach (var line in invoices.SelectMany(invoice => invoice.Lines).Where(line => line.Tag % 2 == parity))
        {
            line.Cents++;
        }

        return invoices;
    }
}
