using System.Text.RegularExpressions;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>A query for documents: first its roots, then all their children.</summary>
internal sealed partial class DocumentQuery(Lease lease, SqlCall call, BusinessClass owner, CancellationToken cancellation)
{
    private List<BusinessObject> _roots = [];
    private List<Load> _again = [];

    /// <returns>Plain values, and null for a root that was deleted before its children were read.</returns>
    public async ValueTask<BusinessObject?[]> RunAsync()
    {
        // In a snapshot, locking or writing a row that has changed would be an error. A false match only costs the check.
        var writes = Writes().IsMatch(call.Sql);
        var isPlain = !writes && !Locks().IsMatch(call.Sql);
        for (var reloads = 0; ; reloads++)
        {
            await Moment.RunAsync(lease, wantsSnapshot: isPlain, mayRepeat: !writes, Script, cancellation).ConfigureAwait(false);
            BusinessObject?[] found = [.. _roots];
            var unseen = await ReloadMovedAsync(found).ConfigureAwait(false);

            // The fetch may be narrower than the query, so only the query can say whether these are gone. One that writes
            // or locks holds its rows, or returns what it has deleted.
            if (unseen.Count == 0 || !isPlain || await AskAgainAsync().ConfigureAwait(false) is not { } now)
            {
                return found;
            }

            var shown = unseen.ConvertAll(index => (Index: index, Row: now.GetValueOrDefault(_roots[index].Identity)));
            shown.FindAll(each => each.Row is null).ForEach(each => found[each.Index] = null);
            var (_, moved) = shown.Find(each => each.Row is not null && DocumentReader.HasMoved(_roots[each.Index], each.Row));
            if (moved is null)
            {
                return found;
            }

            if (reloads == DocumentReader.MostReloads)
            {
                throw DocumentReader.Restless(moved);
            }
        }
    }

    [GeneratedRegex(
        @"\b(insert\s+into|delete\s+from|merge\s+into|update\b.*\bset)\b", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Writes();

    [GeneratedRegex(@"\bfor\s+(update|share|no\s+key|key\s+share)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Locks();

    private IEnumerable<Step> Script(bool isSnapshot)
    {
        var query = NewQuery();
        yield return query;
        yield return Step.Wait;
        _roots = query.Rows;
        _again = isSnapshot ? [] : _roots.ConvertAll(root => new Load(root));
        foreach (var step in Load.Beneath(_roots).Concat(_again))
        {
            yield return step;
        }
    }

    private RowsStep NewQuery()
    {
        var query = new RowsStep(call.Sql, owner, owner.BareQueryRows);
        foreach (var parameter in call.Parameters)
        {
            query.Command.Parameters.Add(parameter.Clone());
        }

        return query;
    }

    /// <returns>The places of the roots that the fetch does not find.</returns>
    private async ValueTask<List<int>> ReloadMovedAsync(BusinessObject?[] found)
    {
        var moved = Enumerable.Range(0, _again.Count).Where(i => DocumentReader.HasMoved(_roots[i], _again[i].Row)).ToList();
        var reloaded = await DocumentReader.FindAsync(lease, moved.ConvertAll(i => _roots[i]), cancellation)
            .ConfigureAwait(false);
        foreach (var (index, row) in moved.Zip(reloaded))
        {
            found[index] = row ?? found[index];
        }

        return [.. moved.Where((_, i) => reloaded[i] is null)];
    }

    /// <summary>Runs the query where it can change nothing, since it may call a function that writes.</summary>
    /// <returns>Its roots by their identity, or null if it does write.</returns>
    private async ValueTask<Dictionary<string, BusinessObject>?> AskAgainAsync()
    {
        var (scope, query) = (WriteScope.Begin(lease), NewQuery());
        try
        {
            await new Pipeline(lease).RunAsync([new("SET TRANSACTION READ ONLY"), query], ending: null, cancellation)
                .ConfigureAwait(false);
            return query.Rows.DistinctBy(root => root.Identity).ToDictionary(root => root.Identity);
        }
        catch (PostgresException error) when (error.SqlState is PostgresErrorCodes.ReadOnlySqlTransaction)
        {
            return null;
        }
        finally
        {
            await scope.RollbackAsync().ConfigureAwait(false);
        }
    }
}
