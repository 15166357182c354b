namespace BusinessDb.Extensions.Live;

/// <summary>Turns a live query's shared rows into one subscriber's objects.</summary>
internal static class OwnCopies
{
    /// <summary>
    /// An edited object of the previous list takes its row's place, with its old versions, so that saving it meets
    /// the other writer's change as a conflict. If its row has left the result, it goes last.
    /// </summary>
    public static IReadOnlyList<T> Of<T>(BusinessObject[] rows, IReadOnlyList<T> previous, BusinessDatabase db)
        where T : BusinessObject, IBusinessObject<T>
    {
        var edited = previous.Where(item => item.IsModified && !item.State.IsDeleted).ToList();
        var objects = new List<T>(rows.Length);
        foreach (var row in rows)
        {
            var index = edited.FindIndex(item => Array.TrueForAll(T.Class.Key, key => key.Same(item.Original, row)));
            objects.Add(index < 0 ? T.Class.Copy(row, db) : edited[index]);
            if (index >= 0)
            {
                edited.RemoveAt(index);
            }
        }

        return [.. objects, .. edited];
    }
}
