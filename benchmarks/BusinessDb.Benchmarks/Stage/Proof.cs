using BusinessDb.Benchmarks.Peers;

namespace BusinessDb.Benchmarks.Stage;

/// <summary>Shows that a peer does the work that is timed: it reads every column, writes both tables and checks both.</summary>
internal static class Proof
{
    private const string Balances = "SELECT sum(balance) FROM person";

    public static async Task OfReadingAsync(Peer peer, int count)
    {
        var expected = await Ledger.Current.ScalarAsync<string>(
            $"SELECT v::text FROM v_patients v WHERE pk_patient = {count}");
        Expect("the fetched row", expected, peer.Describe(await peer.FetchAsync(count)));

        var rows = await peer.ReadAsync(count);
        Expect("the number of rows", count, rows.Count);
        Expect("the last row among those read", true, rows.Any(row => peer.Describe(row) == expected));
    }

    public static async Task OfCheckingAsync(Peer peer)
    {
        foreach (var table in new[] { "person", "address" })
        {
            await LoadAsync(peer, 1);
            await Ledger.Current.ScalarAsync<object>($"UPDATE {table} SET pk = pk WHERE pk = 1");
            var before = await TotalAsync();
            var refused = false;
            try
            {
                await peer.EditAndSaveAsync();
            }
            catch (Exception error) when (peer.IsConflict(error))
            {
                refused = true;
            }

            Expect($"the refusal of a stale {table}", true, refused);
            Expect("the balances after a refused save", before, await TotalAsync());
        }
    }

    /// <summary>Loads patients from a city that no edit moves them to, so that no peer can skip the address.</summary>
    public static async Task LoadAsync(Peer peer, int count)
    {
        await Ledger.Current.ScalarAsync<object>($"UPDATE address SET city = 'Leipzig' WHERE pk <= {count}");
        await peer.LoadAsync(count);
    }

    public static Task<decimal> TotalAsync() => Ledger.Current.ScalarAsync<decimal>(Balances);

    public static async Task OfSavingAsync(Peer peer, int count, decimal totalBefore, long saves)
    {
        Expect("the sum of all balances", totalBefore + (saves * count), await TotalAsync());
        Expect(
            "the rows with the last city",
            count,
            await Ledger.Current.ScalarAsync<int>($"SELECT count(*) FROM address WHERE pk <= {count} AND city = '{peer.City}'"));
    }

    public static void Expect<T>(string what, T expected, T actual)
    {
        if (!EqualityComparer<T>.Default.Equals(expected, actual))
        {
            throw new InvalidOperationException($"Expected {what} to be {expected}, but found {actual}.");
        }
    }
}
