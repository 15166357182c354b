using BusinessDb.Connections;
using BusinessDb.Saving.Scripts;
using Npgsql;

namespace BusinessDb.Saving.Validation;

/// <summary>
/// Finds which writes broke a deferred constraint, since the server's error names no row. It rehearses the save with some left
/// out, and takes in those with which the constraint holds. A write that fails alone may be half of a swap, which is why the
/// constraint is deferred, so what is left over is tried together.
/// </summary>
internal sealed class DeferredSearch(
    Lease lease, List<ObjectWrite> roots, PostgresException broken, CancellationToken cancellation)
{
    /// <summary>Bounds the work of a search. One culprit among a thousand writes takes about twenty rehearsals.</summary>
    private const int MostWritesRehearsed = 30_000;

    private readonly List<ObjectWrite> _all = [.. roots.SelectMany(root => root.Written)];
    private readonly HashSet<ObjectWrite> _innocent = [];
    private int _rehearsed;

    // A constraint trigger's error may name a constraint that does not exist, and then names no schema.
    private string Check => broken.SchemaName is null
        ? "SET CONSTRAINTS ALL IMMEDIATE"
        : $"SET CONSTRAINTS {Quoted(broken.SchemaName)}.{Quoted(broken.ConstraintName!)} IMMEDIATE";

    private List<ObjectWrite> Left => _all.FindAll(write => !_innocent.Contains(write));

    /// <returns>The writes that cannot be cleared. That is all, if the rows have changed since and none fails now.</returns>
    public async Task<List<ObjectWrite>> RunAsync()
    {
        // A row of shifts passes from its far end, one write making room for the next.
        for (var before = -1; before < _innocent.Count && Left.Count > 1;)
        {
            before = _innocent.Count;
            await ClearHalvesAsync(Left).ConfigureAwait(false);
        }

        var (left, culprits) = (Left, new List<ObjectWrite>());
        foreach (var write in left.Count > 2 ? left : [])
        {
            if (await PassesAsync(left.Where(other => other != write)).ConfigureAwait(false))
            {
                culprits.Add(write);
            }
        }

        return culprits.Count > 0 ? culprits : left.Count > 0 ? left : _all;
    }

    private static string Quoted(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    private async Task ClearHalvesAsync(List<ObjectWrite> failing)
    {
        foreach (var half in failing.Count > 1 ? failing.Chunk((failing.Count + 1) / 2) : [])
        {
            if (await PassesAsync(half).ConfigureAwait(false))
            {
                _innocent.UnionWith(half);
            }
            else
            {
                await ClearHalvesAsync([.. half]).ConfigureAwait(false);
            }
        }
    }

    /// <summary>Whether the constraint holds after some writes and those that are cleared already.</summary>
    private async Task<bool> PassesAsync(IEnumerable<ObjectWrite> writes)
    {
        // A rehearsal costs round trips however small it is.
        if (_rehearsed >= MostWritesRehearsed)
        {
            return false;
        }

        _rehearsed += Math.Max(_all.Count, 100);
        roots.ForEach(root => root.Result.Reset());
        var run = new SaveRun(lease, roots) { Only = [.. _innocent, .. writes] };
        var scope = WriteScope.Begin(lease);
        try
        {
            await run.SendAsync(cancellation).ConfigureAwait(false);
            await lease.RunAsync([Check], cancellation).ConfigureAwait(false);
            return true;
        }
        catch (PostgresException error) when (error.IsRefusal())
        {
            // Any error will do: a write may also fail for want of one that was left out, and is then tried again.
            return false;
        }
        finally
        {
            await scope.RollbackAsync().ConfigureAwait(false);
        }
    }
}
