using System.Collections.Concurrent;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Values;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>
/// A <c>money</c> value travels as a count of the smallest coin, which Npgsql takes for a hundredth. What it is depends on
/// the server's <c>lc_monetary</c>, so the first result that has such a column makes us ask.
/// </summary>
internal static class Currency
{
    private const string Digits = "SELECT pg_catalog.scale(1::pg_catalog.money::numeric)";

    private static readonly ConcurrentDictionary<string, bool> CountingCents = new();

    /// <summary>For a result that has been read and closed.</summary>
    public static async Task CheckAsync(Lease lease, ResultColumns result, CancellationToken cancellation)
    {
        if (IsInDoubt(lease, result))
        {
            var digits = ValueMap.Struct<int>("integer");
            var asked = await Query.FirstAsync(lease, new(result.Owner, Digits), digits, cancellation).ConfigureAwait(false);
            Settle(lease, result, asked.Row);
        }
    }

    /// <summary>For a result whose rows are handed on while it still occupies the connection.</summary>
    public static async Task CheckAsideAsync(Lease lease, ResultColumns result, CancellationToken cancellation)
    {
        if (!IsInDoubt(lease, result))
        {
            return;
        }

        // The pool may have no second connection to give.
        var server = lease.Connection.ConnectionString;
        var unpooled = new NpgsqlConnectionStringBuilder(server) { Pooling = false, Multiplexing = false };
        var aside = await lease.Connection.CloneWithAsync(unpooled.ConnectionString, cancellation).ConfigureAwait(false);
        await using var opened = aside.ConfigureAwait(false);
        await aside.OpenAsync(cancellation).ConfigureAwait(false);

        using var command = new NpgsqlCommand(Digits, aside);
        Settle(lease, result, (int)(await command.ExecuteScalarAsync(cancellation).ConfigureAwait(false))!);
    }

    private static bool IsInDoubt(Lease lease, ResultColumns result) =>
        result.HasMoney && !CountingCents.ContainsKey(lease.Connection.ConnectionString);

    private static void Settle(Lease lease, ResultColumns result, int digits) =>
        CountingCents[lease.Connection.ConnectionString] = digits == 2 ? true : throw new FieldMappingException(
            $"{result.Owner} reads or sends the type money, which has {digits} digits after the point under this server's " +
            "lc_monetary, so its amounts would be wrong. Cast the column wherever it is selected or returned, as in " +
            "'price::numeric AS price', and give the field no TypeName.");
}
