using BusinessDb.CompilerServices;
using BusinessDb.Connections;

namespace BusinessDb.Saving.Scripts;

/// <summary>A field of a new object that was set, but that no insert names, is stored once the row has been read back.</summary>
internal static class LateStore
{
    public static BusinessField[] FieldsOf(ObjectWrite insert)
    {
        BusinessField[] late = [];
        foreach (var field in insert.New!.Set)
        {
            late = insert.Target.Class.NewParameters.Contains(field) ? late : [.. late, field];
        }

        return late;
    }

    /// <exception cref="InvalidOperationException">It would overwrite a value that the user has never seen.</exception>
    public static ObjectWrite Plan(ObjectWrite insert, BusinessField[] late, BusinessObject inserted, Receipt receipt)
    {
        var (owner, sent) = (insert.Target.Class, inserted.CopyValues());
        foreach (var field in late.Where(field => !field.Same(inserted, insert.Sent)))
        {
            if (Array.Exists(owner.Store, each => each.Stores.Contains(field) && !WritesNewRow(each, owner, inserted, receipt)))
            {
                throw new InvalidOperationException(
                    $"The new {owner.Name} was not saved: {field.Name} was set, but it is stored in a row that this save did " +
                    "not create, so it would overwrite a value that you have not seen. Save the object without it, then set " +
                    "it and save again; or let an [InsertSql] name it.");
            }

            field.Put(sent, field.ValueIn(insert.Sent));
        }

        return new(insert, inserted, sent);
    }

    /// <summary>
    /// A row's xmin shows that we wrote it, but not whether we made it. So the statements must show that too: an insert names
    /// its table, or it hangs on the new key, as a row does that a trigger adds.
    /// </summary>
    private static bool WritesNewRow(SaveStatement store, BusinessClass owner, BusinessObject inserted, Receipt receipt)
    {
        if (store.Kind is not StatementKind.Checked || store.IsRowAbsent(inserted))
        {
            return true;
        }

        var ofTable = Array.FindAll(owner.Inserts, insert => insert.Table is not null && insert.Table == store.Table);
        var hangsOnKey = store.IsFoundBy(owner.Key) && !Array.Exists(owner.Inserts, insert => insert.IsUpsert);
        var isInserted = ofTable.Length > 0 && !Array.Exists(ofTable, insert => insert.IsUpsert);
        return Array.TrueForAll(store.Versions, version => version.IsXmin)
            ? (isInserted || hangsOnKey)
                && Array.TrueForAll(store.Versions, version => version.ValueIn(inserted) is not uint xmin || receipt.MayOwn(xmin))
            : isInserted && (hangsOnKey || ofTable.Length >= owner.Store.Count(each => each.Table == store.Table));
    }
}
