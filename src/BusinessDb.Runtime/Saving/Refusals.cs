using BusinessDb.CompilerServices;

namespace BusinessDb.Saving;

/// <summary>The errors of a write that failed although nobody else was first.</summary>
internal static class Refusals
{
    public static BusinessDbException Changed(ObjectWrite write) => new(
        $"Nothing of {write.Target.Identity} was written: it was not as it had been read, though it is again now. Does " +
        "another object of this save write the same row? If not, try again.");

    public static ObjectNotFoundException NotReadBack(ObjectWrite write) => new(
        (write.Target.State.Parent is { } list
            ? $"The [ChildSql] of {list.Owner.Class.Name}.{list.Relation.Name}"
            : $"The [FetchSql] of {write.Target.Class.Name}") +
        $" does not find the new {write.Target.Class.Name}, so nothing was saved. Check that the inserts fill every table " +
        "that it joins, that they return the key as it is stored, and that no condition or row policy hides the row.");

    public static UnexpectedRowCountException RowCount(ObjectWrite write, InsertStatement insert, long rows) => new(
        $"Nothing of the new {write.Target.Class.Name} was written: its [InsertSql] number " +
        $"{Array.IndexOf(write.Target.Class.Inserts, insert) + 1} inserted {rows} rows, not one. " +
        (rows == 0 ? "A trigger, a condition or ON CONFLICT DO NOTHING refused the row." : "Let it insert exactly one."));

    public static BusinessDbException StoodStill(ObjectWrite write, BusinessField version) => new(
        $"The save of {write.Target.Identity} was undone: its version {version.Name} came back NULL or unchanged, " +
        "or not at all, so the next save could not be checked. Return the row's new version as " +
        $"\"{version.ColumnName}\". A version column of your own needs a trigger that sets it on every update.");

    public static FieldMappingException StoredButUnread(ObjectWrite write, Exception cause) => new(
        $"The save of {write.Target.Identity} was stored, but what came back could not be read, so the " +
        $"object needs a refetch: call RefetchAsync with discardChanges: true. {cause.Message}",
        cause);

    public static UnexpectedRowCountException RowCount(ObjectWrite write, SaveStatement statement, long rows)
    {
        var cause = (rows, statement.Kind) switch
        {
            (0, StatementKind.Refresh) => "returned no row. Has the edit taken the row out of the view?",
            (0, _) when statement.IsRowAbsent(write.Original) =>
                "touched no row: its version is NULL, so the row is absent. To create it, write an upsert.",
            (0, _) when write.Target.Class.IsChild =>
                "touched no row, although nobody else was first. A trigger, a row policy or a condition in the statement " +
                "refused the write, or a trigger on its parent or a sibling had written its row earlier in this save (then " +
                "make the two changes in two saves of one transaction).",
            (0, _) =>
                "touched no row, although its version still matches. A trigger, a row policy or a condition in the " +
                "statement refused the write, or two objects in one SaveAllAsync write the same row (for a shared " +
                "parent, say OnlyWhenChanged = true).",
            _ => $"matched {rows} rows, not one. Its WHERE must name the row's whole key.",
        };
        return new(
            $"Nothing of {write.Target.Identity} was written: its {(write.IsDelete ? "[DeleteSql]" : "[StoreSql]")} number " +
            $"{Array.IndexOf(write.Declared, statement) + 1} {cause}");
    }
}
