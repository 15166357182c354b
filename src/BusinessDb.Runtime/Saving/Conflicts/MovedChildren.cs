using BusinessDb.Connections;
using BusinessDb.Objects.Documents;
using BusinessDb.Reading;

namespace BusinessDb.Saving.Conflicts;

/// <summary>
/// A row that a list no longer shows may be in another list, or another document. If it were taken for deleted, a merge would
/// forget a removal of it, or insert it a second time.
/// </summary>
internal static class MovedChildren
{
    /// <summary>Looks for each missing child by its own key, and notes in their lists those that it finds.</summary>
    public static async Task NoteAsync(
        Lease lease, IEnumerable<(BusinessObject Mine, BusinessObject? Theirs)> documents, CancellationToken cancellation)
    {
        var missing = new List<(Children List, BusinessObject Child)>();
        foreach (var (mine, theirs) in documents.Where(each => each.Theirs is { Lists.Length: > 0 }))
        {
            lock (mine.State)
            {
                missing.AddRange(Missing(mine, theirs!));
            }
        }

        var rows = await DocumentReader.FindAsync(lease, missing.ConvertAll(each => each.Child.Original), cancellation)
            .ConfigureAwait(false);
        foreach (var ((list, child), row) in missing.Zip(rows))
        {
            if (row is not null && child.Class.HasSameContext(child.Original, row))
            {
                (list.Moved ??= new(ReferenceEqualityComparer.Instance)).Add(child);
            }
        }
    }

    private static IEnumerable<(Children, BusinessObject)> Missing(BusinessObject mine, BusinessObject theirs) =>
        mine.Lists.SelectMany(list => Pairing.Of(list, theirs).SelectMany(pair => pair switch
        {
            { Mine: null or { State.New: not null } } => [],
            { Theirs: null } => [(theirs.Lists[list.Relation.Index], pair.Mine)],
            _ => Missing(pair.Mine, pair.Theirs),
        }));
}
