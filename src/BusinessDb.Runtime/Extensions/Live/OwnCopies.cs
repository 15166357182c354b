using BusinessDb.Reading;
using BusinessDb.Saving.Effects;

namespace BusinessDb.Extensions.Live;

/// <summary>Turns a live query's shared rows into one subscriber's objects.</summary>
internal static class OwnCopies
{
    /// <summary>
    /// An edited object of the previous list takes its row's place, with its old versions, so that saving it meets
    /// the other writer's change as a conflict. If its row has left the result, it goes last. An edit counts until its
    /// save is committed, since a rollback would bring it back.
    /// </summary>
    public static IReadOnlyList<T> Of<T>(BusinessObject[] rows, IReadOnlyList<T> previous, BusinessDatabase db)
        where T : BusinessObject, IBusinessObject<T>
    {
        var edited = previous
            .Where(item => (item.IsModified && !item.State.IsDeleted)
                || item.State is { Uncommitted: > 0 } or { Unsettled: not null })
            .ToList();
        var objects = new List<T>(rows.Length);
        foreach (var row in rows)
        {
            var index = edited.FindIndex(item => Array.TrueForAll(T.Class.Key, key => key.Same(item.Original, row)));
            objects.Add(index < 0 ? Copy<T>(row, db) : edited[index]);
            if (index >= 0)
            {
                edited.RemoveAt(index);
            }
        }

        return [.. objects, .. edited.Where(item => !item.State.IsDeleted)];
    }

    /// <summary>Asks what became of the objects that were saved in a transaction whose end we do not see.</summary>
    public static async Task SettleAsync(IEnumerable<BusinessObject> held, BusinessDatabase db, CancellationToken cancellation)
    {
        BusinessObject[] claimed = [.. held.Where(item => item.State.Unsettled is not null && item.State.TryClaim())];
        try
        {
            await (claimed is [] ? Task.CompletedTask : Settlement.LookAsync(db, claimed, cancellation)).ConfigureAwait(true);
        }
        catch (Npgsql.NpgsqlException)
        {
            // They stay in the list, and the next reload asks again.
        }
        finally
        {
            Array.ForEach(claimed, item => item.State.Release());
        }
    }

    private static T Copy<T>(BusinessObject row, BusinessDatabase db)
        where T : BusinessObject
    {
        var copy = row.Class.CopyWhole(row);
        DocumentReader.Present(copy, db, canRepeat: false);
        return (T)copy;
    }
}
