using BusinessDb.CompilerServices;
using BusinessDb.Connections;

namespace BusinessDb.Reading;

/// <summary>Runs a class's <c>[FetchSql]</c> for the runtime itself. The rows are plain values, on which no hook runs.</summary>
internal static class ByKey
{
    /// <summary>The row that now has the given row's key, with its children.</summary>
    public static Task<BusinessObject> FetchAsync(BusinessDatabase db, BusinessObject row, CancellationToken cancellation) =>
        Queries.RunAsync(
            db,
            CallFor(row),
            row.Class.BareRows,
            async (lease, call, _, token) =>
                (await DocumentReader.FindAsync(lease, [row], token).ConfigureAwait(false))[0] ?? throw Queries.NoRow(call),
            cancellation);

    /// <summary>Runs the fetch for its result's columns alone, so that every field learns its column's type.</summary>
    public static async Task LearnColumnTypesAsync(Lease lease, BusinessClass owner, CancellationToken cancellation)
    {
        var call = new SqlCall(owner.Name, $"SELECT * FROM ({owner.FetchSql}) AS fetched LIMIT 0");
        foreach (var field in owner.Key)
        {
            call.Add(field.ParameterOf(null));
        }

        await Query.FirstAsync(lease, call, owner.BareRows, cancellation).ConfigureAwait(false);
    }

    /// <summary>The fetch of the row that has the given row's key.</summary>
    public static SqlCall CallFor(BusinessObject row)
    {
        var call = row.Class.ByKey();
        foreach (var field in row.Class.Key)
        {
            call.WithField(field, row);
        }

        return call;
    }
}
