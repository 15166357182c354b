using System.Text.RegularExpressions;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Objects.Documents;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>
/// Reads objects with their children as they were at one moment: in a snapshot of its own where one can be had. Otherwise it
/// reads each root again after its children, and starts over for those whose versions have moved.
/// </summary>
internal static partial class DocumentReader
{
    private const int MostReloads = 100;

    /// <summary>Runs a query for documents, and hands them to their hooks.</summary>
    public static async ValueTask<List<T>> QueryAsync<T>(
        Lease lease, SqlCall call, BusinessClass owner, CancellationToken cancellation)
    {
        var roots = call.KeyOf is null
            ? await QueryRowsAsync(lease, call, owner, cancellation).ConfigureAwait(false)
            : await FindAsync(lease, call, cancellation).ConfigureAwait(false);
        var found = new List<T>(roots.Length);
        foreach (var root in roots.OfType<BusinessObject>())
        {
            Present(root, lease.Database, canRepeat: true);
            found.Add((T)(object)root);
        }

        return found;
    }

    /// <summary>Makes objects of plain values, children first.</summary>
    public static void Present(BusinessObject root, BusinessDatabase db, bool canRepeat)
    {
        foreach (var item in root.WithDescendants())
        {
            db.Track(item, canRepeat);
            item.AfterFetch();
        }
    }

    /// <summary>For each of these rows, plain or not, what now has its key. No hook runs.</summary>
    public static ValueTask<BusinessObject?[]> FindAsync(
        Lease lease, IReadOnlyList<BusinessObject> rows, CancellationToken cancellation) => FindAsync(
        lease, rows.Count, index => new(rows[index]), cancellation, hasLists: rows.Any(row => row.Class.Lists.Length > 0));

    private static async ValueTask<BusinessObject?[]> FindAsync(Lease lease, SqlCall byKey, CancellationToken cancellation)
    {
        BusinessObject?[] found = [];
        foreach (var call in byKey.WithRealDates().Prepend(byKey).TakeWhile(_ => found is not [not null]))
        {
            var (owner, key) = (call.KeyOf!, call.Parameters.ToArray());
            NpgsqlParameter PartOfKey(BusinessField field) => key[Array.IndexOf(owner.Key, field)].Clone();
            found = await FindAsync(lease, 1, _ => new(owner, PartOfKey), cancellation).ConfigureAwait(false);
        }

        return found;
    }

    private static async ValueTask<BusinessObject?[]> FindAsync(
        Lease lease, int count, Func<int, Load> load, CancellationToken cancellation, bool hasLists = true)
    {
        var found = new BusinessObject?[count];
        List<int> open = [.. Enumerable.Range(0, count)];
        for (var reloads = 0; open.Count > 0; reloads++)
        {
            List<Load> loads = [], again = [];
            await RunAsync(lease, wantsSnapshot: hasLists, mayRepeat: true, Script, cancellation).ConfigureAwait(false);
            foreach (var (index, each) in open.Zip(loads))
            {
                found[index] = each.Row;
            }

            open = [.. open.Zip(again).Where(both => HasMoved(found[both.First], both.Second.Row)).Select(both => both.First)];
            if (reloads == MostReloads && open is [var restless, ..])
            {
                throw new BusinessDbException(
                    $"{found[restless]!.Identity} changed each time that it was read with its children. Read it outside the " +
                    "transaction, in a repeatable-read one, or with a query that locks it.");
            }

            IEnumerable<Step> Script(bool isSnapshot)
            {
                loads = open.ConvertAll(index => load(index));
                again = hasLists && !isSnapshot ? open.ConvertAll(index => load(index)) : [];
                return (loads is [var only] ? only.Whole() : Step.Together(loads.Select(each => each.Whole()))).Concat(again);
            }
        }

        return found;
    }

    private static async ValueTask<BusinessObject?[]> QueryRowsAsync(
        Lease lease, SqlCall call, BusinessClass owner, CancellationToken cancellation)
    {
        // In a snapshot, locking or writing a row that has changed would be an error. A false match only costs the check.
        var writes = Writes().IsMatch(call.Sql);
        var isPlain = !writes && !Locks().IsMatch(call.Sql);
        List<BusinessObject> roots = [];
        List<Load> again = [];
        await RunAsync(lease, wantsSnapshot: isPlain, mayRepeat: !writes, Script, cancellation).ConfigureAwait(false);

        BusinessObject?[] found = [.. roots];
        var moved = Enumerable.Range(0, again.Count).Where(index => HasMoved(roots[index], again[index].Row)).ToList();
        var reloaded = await FindAsync(lease, moved.ConvertAll(index => roots[index]), cancellation).ConfigureAwait(false);
        foreach (var (index, row) in moved.Zip(reloaded))
        {
            // A statement may return what it has deleted.
            found[index] = row ?? (writes ? roots[index] : null);
        }

        return found;

        IEnumerable<Step> Script(bool isSnapshot)
        {
            var query = new RowsStep(call.Sql, owner, owner.BareQueryRows);
            foreach (var parameter in call.Parameters)
            {
                query.Command.Parameters.Add(parameter.Clone());
            }

            yield return query;
            yield return Step.Wait;
            roots = query.Rows;
            again = isSnapshot ? [] : roots.ConvertAll(root => new Load(root));
            foreach (var step in Load.Beneath(roots).Concat(again))
            {
                yield return step;
            }
        }
    }

    private static async ValueTask RunAsync(
        Lease lease, bool wantsSnapshot, bool mayRepeat, Func<bool, IEnumerable<Step>> script, CancellationToken cancellation)
    {
        for (; ; mayRepeat = false)
        {
            var snapshot = wantsSnapshot ? WriteScope.TryBeginSnapshot(lease) : null;
            var scope = snapshot ?? WriteScope.None;
            try
            {
                await new Pipeline(lease).RunAsync(script(snapshot is not null), snapshot, cancellation).ConfigureAwait(false);
                await scope.CommitAsync(cancellation).ConfigureAwait(false);
                return;
            }
            catch (PostgresException error) when (mayRepeat && error.IsStalePlan())
            {
                // In the caller's transaction the error has already aborted it, and a second try would only hide the cause.
                if (snapshot is null && await lease.FindIfInTransactionAsync().ConfigureAwait(false))
                {
                    throw;
                }
            }
            finally
            {
                await scope.RollbackAsync().ConfigureAwait(false);
            }
        }
    }

    // Without a version, only the root's own values can tell.
    private static bool HasMoved(BusinessObject? before, BusinessObject? after) => before is { Class.Lists.Length: > 0 }
        && (after is null || Array.Exists(
            before.Class.Versions is [] ? before.Class.Fields : before.Class.Versions, field => !field.Same(before, after)));

    [GeneratedRegex(
        @"\b(insert\s+into|delete\s+from|merge\s+into|update\b.*\bset)\b", RegexOptions.IgnoreCase | RegexOptions.Singleline)]
    private static partial Regex Writes();

    [GeneratedRegex(@"\bfor\s+(update|share|no\s+key|key\s+share)\b", RegexOptions.IgnoreCase)]
    private static partial Regex Locks();
}
