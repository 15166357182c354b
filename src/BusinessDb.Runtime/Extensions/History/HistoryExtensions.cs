using System.Diagnostics.CodeAnalysis;
using BusinessDb.Connections;
using BusinessDb.Extensions.History;
using BusinessDb.Reading;

namespace BusinessDb;

/// <summary>Reads a row's history from an audit table.</summary>
public static class HistoryExtensions
{
    /// <summary>Runs a query for the states of one row, and compares each with the one before.</summary>
    /// <typeparam name="T">The class whose history it is. Holes are sent as for its <c>QueryAsync</c>.</typeparam>
    /// <param name="db">Where to run it.</param>
    /// <param name="sql">A query that returns one row per state, oldest first, with who made it and when.</param>
    /// <param name="options">Which columns say who and when, and which to ignore.</param>
    /// <param name="cancellationToken">Cancels the query.</param>
    /// <returns>The revisions, in the query's order.</returns>
    /// <exception cref="FieldMappingException">A column that the options name is missing.</exception>
    public static async Task<IReadOnlyList<Revision>> QueryHistoryAsync<T>(
        this BusinessDatabase db,
        [StringSyntax("sql")] InterpolatedSql<T> sql,
        HistoryOptions? options = null,
        CancellationToken cancellationToken = default)
        where T : BusinessObject, IBusinessObject<T>
    {
        ArgumentNullException.ThrowIfNull(db);
        var lease = await db.LeaseAsync(cancellationToken).ConfigureAwait(false);
        await using var leased = lease.ConfigureAwait(false);
        var call = sql.ToCall();
        var reader = await lease.OpenAsync(call, cancellationToken).ConfigureAwait(false);
        await using var opened = reader.ConfigureAwait(false);

        var rows = new RevisionReader(reader, options ?? new());
        var revisions = new List<Revision>();
        try
        {
            while (await reader.ReadAsync(cancellationToken).ConfigureAwait(false))
            {
                revisions.Add(rows.Read(revisions.LastOrDefault()));
            }
        }
        catch (FieldMappingException)
        {
            lease.NoteIfUnknown(reader);
            throw;
        }

        await lease.FinishAsync(reader, call, cancellationToken).ConfigureAwait(false);
        await reader.CloseAsync().ConfigureAwait(false);
        await Currency.CheckAsync(lease, rows.Columns, cancellationToken).ConfigureAwait(false);
        return revisions;
    }
}
