using BusinessDb.Reading;
using BusinessDb.Saving.Sets;

namespace BusinessDb.Saving.Scripts;

/// <summary>Reads new objects and documents again when all is written, and hands each write its row.</summary>
internal sealed class ReadBack(SaveRun run)
{
    private readonly List<(ObjectWrite Write, Func<BusinessObject?> Row)> _reads = [];

    public IEnumerable<Step> Of(List<ObjectWrite> writes) => Step.Together(writes
        .Where(write => write.IsReadBack)
        .GroupBy(write => write.Target.Class)
        .SelectMany(ofClass => ofClass.Chunk(SetMember.MostPerSet))
        .SelectMany(ScriptsOf));

    /// <summary>Called when the steps have run.</summary>
    public void Match() => _reads.ForEach(read => Match(read.Write, read.Row()));

    private IEnumerable<IEnumerable<Step>> ScriptsOf(ObjectWrite[] writes)
    {
        if (SetLoad.Of(writes) is { } set)
        {
            _reads.AddRange(writes.Select((write, index) => (write, (Func<BusinessObject?>)(() => set[index]))));
            return [[set]];
        }

        return writes.Select(write =>
        {
            var load = new Load(write.Result.Stored);
            _reads.Add((write, () => load.Row));
            return load.Whole();
        });
    }

    private void Match(ObjectWrite write, BusinessObject? row)
    {
        if (row is null)
        {
            // An edit may take a row out of its view or its list. The object then keeps what its statements returned.
            if (write.Written.FirstOrDefault(each => each.Kind is WriteKind.Insert) is { } unread)
            {
                run.Refuse(Refusals.NotReadBack(unread), isCertain: true);
            }

            return;
        }

        write.Result.Accept(row);
        foreach (var list in write.Lists)
        {
            var kept = list.List.Relation.Child.Siblings.Index(list.Kept, child => child.Result.Stored);
            var found = new Dictionary<ObjectWrite, BusinessObject>();
            list.ReadBack = [];
            foreach (var stored in row.Lists[list.List.Relation.Index].Stored)
            {
                list.ReadBack.Add(kept.Remove(stored, out var child) && found.TryAdd(child, stored) ? child.Target : stored);
            }

            foreach (var child in list.Kept)
            {
                Match(child, found.GetValueOrDefault(child));
            }
        }
    }
}
