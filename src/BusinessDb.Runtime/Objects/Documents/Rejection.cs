namespace BusinessDb.Objects.Documents;

/// <summary>Takes back all edits, additions and removals in and beneath an object. No setter runs.</summary>
internal static class Rejection
{
    public static void Run(BusinessObject target)
    {
        var announcements = new Announcements();
        var root = target.Root().State;
        lock (root)
        {
            root.RejectedAfter = root.Unsettled;
            var above = Lineage.Watch(target.Parent());
            Reject(target, announcements);
            announcements.Add(above);
        }

        announcements.Raise();
    }

    private static void Reject(BusinessObject target, Announcements announcements)
    {
        var state = target.State;
        lock (state)
        {
            var update = new ObjectUpdate(target);
            foreach (var field in target.Class.Fields.Where(field => field.IsUpdatable || field.IsMutable))
            {
                update.Take(field, target.Original);
            }

            state.New = state.New is { } made ? made with { Set = made.Given } : null;
            announcements.Add(target, update);
        }

        foreach (var list in target.Lists)
        {
            foreach (var child in list.Stored)
            {
                Reject(child, announcements);
            }

            list.Reset(list.Stored, [.. list.Stored], announcements);
        }
    }
}
