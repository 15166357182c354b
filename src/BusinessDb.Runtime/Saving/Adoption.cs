using BusinessDb.CompilerServices;
using BusinessDb.Reading;

namespace BusinessDb.Saving;

/// <summary>Decides which of the values and versions that come back from a save the object may take (rules 3 and 5).</summary>
internal static class Adoption
{
    /// <summary>
    /// A version that this save did not check may be another writer's, and comes only with their values (rule 5).
    /// </summary>
    public static bool MayAdopt(this ObjectWrite write, BusinessField version, RowShape shape) =>
        write.Checks(version) || Array.TrueForAll(write.FieldsUnder(version), shape.Has);

    /// <summary>Whether a statement of the write checks the row in which a field is stored.</summary>
    public static bool Vouches(this ObjectWrite write, BusinessField field) =>
        Array.Exists(write.Statements, statement => statement.Kind is StatementKind.Checked && statement.Stores.Contains(field));

    /// <summary>The fields that a version vouches for. If no statement says which, it may be any.</summary>
    public static BusinessField[] FieldsUnder(this ObjectWrite write, BusinessField version) =>
        write.Declared.FirstOrDefault(statement => statement.Versions.Contains(version)) is { } checking
            ? [.. checking.Stores, .. checking.WritesBack]
            : write.Target.Class.Fields;

    /// <summary>A statement that runs before the one that stores an edit can only return the value from before it.</summary>
    public static bool IsYetToBeStored(this ObjectWrite write, BusinessField field, SaveStatement returning)
    {
        if (!field.IsUpdatable || field.Same(write.Original, write.Sent))
        {
            return false;
        }

        var (hasRun, isStored) = (true, false);
        foreach (var statement in write.Statements)
        {
            // An unchecked statement may only mention the field, so the last checked one has the say.
            if (statement.Stores.Contains(field) && (hasRun || statement.Kind is StatementKind.Checked))
            {
                isStored = hasRun;
            }

            hasRun &= statement != returning;
        }

        return !isStored;
    }

    /// <summary>
    /// The user never sees a value that comes back under a pending edit. If it may be another writer's, neither it nor
    /// their version is adopted, so that the next save is a conflict that shows it (rule 5).
    /// </summary>
    public static void WithholdWhatPendingEditsHide(this ObjectWrite write, Func<BusinessField, bool> isPending)
    {
        if (!write.Result.HasRow)
        {
            return;
        }

        foreach (var field in write.Target.Class.Fields.Where(isPending))
        {
            if (write.Kind is WriteKind.Insert && (write.New!.Set.Contains(field) || HangsOnKey(field, write.Target.Class)))
            {
                // Nobody else has written a row that is new.
                continue;
            }

            if (!write.Vouches(field))
            {
                field.Copy(write.Sent, write.Result.Stored);
            }

            var unverified = write.Target.Class.Versions.Where(version => !write.Checks(version));
            foreach (var version in unverified.Where(version => write.FieldsUnder(version).Contains(field)))
            {
                version.Copy(write.Original, write.Result.Stored);
            }
        }
    }

    private static bool HangsOnKey(BusinessField field, BusinessClass owner) =>
        !Array.Exists(owner.Inserts, insert => insert.IsUpsert)
        && Array.TrueForAll(owner.Store, statement => !statement.Stores.Contains(field) || statement.IsFoundBy(owner.Key));
}
