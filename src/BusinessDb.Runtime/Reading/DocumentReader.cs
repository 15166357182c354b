using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Objects.Documents;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>
/// Reads objects with their children as they were at one moment: in a snapshot of its own where one can be had. Otherwise it
/// reads each root again after its children, and starts over for those whose versions have moved.
/// </summary>
internal static class DocumentReader
{
    public const int MostReloads = 100;

    /// <summary>Runs a fetch or a query for documents, and hands them to their hooks.</summary>
    public static async ValueTask<List<T>> QueryAsync<T>(
        Lease lease, SqlCall call, BusinessClass owner, CancellationToken cancellation)
    {
        var roots = call.KeyOf is null
            ? await new DocumentQuery(lease, call, owner, cancellation).RunAsync().ConfigureAwait(false)
            : [await FetchAsync(lease, call, cancellation).ConfigureAwait(false)];
        var found = new List<T>(roots.Length);
        foreach (var root in roots)
        {
            if (root is not null)
            {
                Present(root, lease.Database, canRepeat: true);
                found.Add((T)(object)root);
            }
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
        lease, rows.Count, index => new(rows[index]), hasLists: rows.Any(row => row.Class.Lists.Length > 0), cancellation);

    // Without a version, only the root's own values can tell.
    public static bool HasMoved(BusinessObject? before, BusinessObject? after) => before is { Class.Lists.Length: > 0 }
        && Differ(before, after, before.Class.Versions is [] ? before.Class.Fields : before.Class.Versions);

    public static BusinessDbException Restless(BusinessObject root) => new(
        $"{root.Identity} changed each time that it was read with its children. Read it outside the transaction, in a " +
        "repeatable-read one, or with a query that locks it.");

    private static bool Differ(BusinessObject before, BusinessObject? after, BusinessField[] fields) =>
        after is null || Array.Exists(fields, field => !field.Identical(before, after));

    private static async ValueTask<BusinessObject?> FetchAsync(Lease lease, SqlCall call, CancellationToken cancellation)
    {
        var owner = call.KeyOf!;
        Load NewLoad() => new(owner, PartOfKey);
        NpgsqlParameter PartOfKey(BusinessField field) => call.Parameters.ElementAt(Array.IndexOf(owner.Key, field)).Clone();

        // One list is one statement. If its root is the same before and after, both stood so then, and a snapshot costs more.
        Load? first = null, again = null;
        IEnumerable<Step> Script(bool _) => (first = NewLoad()).Whole().Append(again = NewLoad());
        if (owner is { Lists: [{ Child.Lists: [] }], Versions: [_, ..] })
        {
            await Moment.RunAsync(lease, wantsSnapshot: false, mayRepeat: true, Script, cancellation).ConfigureAwait(false);
        }

        var found = first is not null && (first.Row is null || !Differ(first.Row, again!.Row, owner.Fields))
            ? first.Row
            : (await FindAsync(lease, 1, _ => NewLoad(), hasLists: true, cancellation).ConfigureAwait(false))[0];
        foreach (var other in found is null ? call.WithRealDates() : [])
        {
            found ??= await FetchAsync(lease, other, cancellation).ConfigureAwait(false);
        }

        return found;
    }

    private static async ValueTask<BusinessObject?[]> FindAsync(
        Lease lease, int count, Func<int, Load> load, bool hasLists, CancellationToken cancellation)
    {
        var found = new BusinessObject?[count];
        List<int> open = [.. Enumerable.Range(0, count)];
        for (var reloads = 0; open.Count > 0; reloads++)
        {
            List<Load> loads = [], again = [];
            await Moment.RunAsync(lease, wantsSnapshot: hasLists, mayRepeat: true, Script, cancellation).ConfigureAwait(false);
            foreach (var (index, each) in open.Zip(loads))
            {
                found[index] = each.Row;
            }

            open = [.. open.Zip(again).Where(both => HasMoved(found[both.First], both.Second.Row)).Select(both => both.First)];
            if (reloads == MostReloads && open is [var restless, ..])
            {
                throw Restless(found[restless]!);
            }

            IEnumerable<Step> Script(bool isSnapshot)
            {
                loads = open.ConvertAll(index => load(index));
                again = hasLists && !isSnapshot ? open.ConvertAll(index => load(index)) : [];
                return Step.Together(loads.Select(each => each.Whole())).Concat(again);
            }
        }

        return found;
    }
}
