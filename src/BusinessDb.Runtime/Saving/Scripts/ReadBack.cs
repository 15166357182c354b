namespace BusinessDb.Saving.Scripts;

/// <summary>Hands each write of a new object or a document the row that was read for it when all was written.</summary>
internal static class ReadBack
{
    public static void Match(SaveRun run, ObjectWrite write, BusinessObject? row)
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
                Match(run, child, found.GetValueOrDefault(child));
            }
        }
    }
}
