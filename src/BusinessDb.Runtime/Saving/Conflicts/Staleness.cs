using BusinessDb.CompilerServices;

namespace BusinessDb.Saving.Conflicts;

/// <summary>Whether a row, as it is now, shows that a write began from an older state.</summary>
internal static class Staleness
{
    /// <summary>
    /// The fields that must be read and compared before a write, since none of its checks would notice a change.
    /// </summary>
    public static BusinessField[] Witnessed(this ObjectWrite write) =>
        write.IsDelete || write.IsRequired || write.SharedVersions is not null ? [.. Unchecked(write).Distinct()] : [];

    public static bool Witnesses(this ObjectWrite write, BusinessObject theirs) =>
        Array.Exists(write.Witnessed(), field => !field.SameWhenStored(write.Original, theirs));

    public static bool IsStaleAgainst(this ObjectWrite write, BusinessObject theirs) =>
        Array.Exists(write.Target.Class.Versions, version => write.Checks(version) && !version.Same(write.Original, theirs))
        || write.Witnesses(theirs)
        || Array.Exists(write.Lists, list => IsStale(list, theirs.Lists[list.List.Relation.Index].Stored, write.IsDelete));

    private static bool IsStale(ListWrite list, IReadOnlyList<BusinessObject> rows, bool isParentDeleted)
    {
        var theirs = list.List.Relation.Child.Siblings.Index(rows, row => row);
        foreach (var child in list.Removed.Concat(list.Kept).Where(child => child.Kind is WriteKind.Update or WriteKind.Delete))
        {
            if (!theirs.Remove(child.Original, out var row) || child.IsStaleAgainst(row))
            {
                return true;
            }
        }

        // The delete would take a child along that the user has not seen.
        return isParentDeleted && theirs.Count > 0;
    }

    private static IEnumerable<BusinessField> Unchecked(ObjectWrite write)
    {
        var owner = write.Target.Class;
        foreach (var statement in write.Statements.Where(each => write.SharedVersions?.Any(each.Versions.Contains) is true))
        {
            // Another write of the transaction in which the object was read may have left its xmin as it was.
            var atStake = write.IsDelete ? owner.UpdatableFieldList : write.TextOf(statement).Parameters;
            foreach (var field in atStake.Where(field => field.IsUpdatable || statement.WritesBack.Contains(field)))
            {
                yield return field;
            }
        }

        foreach (var version in owner.Versions.Where(version => !write.Checks(version)))
        {
            if (write.IsDelete ? MayCascade(version, write) : write.IsRequired && IsStored(version, owner))
            {
                yield return version;
            }
        }
    }

    /// <summary>An optional row, or one that hangs on the object's key, may go with it. A shared parent does not.</summary>
    private static bool MayCascade(BusinessField version, ObjectWrite write) =>
        version.IsNullable || write.Statements.Length == 0 || Array.Exists(
            write.Target.Class.Store, each => each.Versions.Contains(version) && each.IsFoundBy(write.Target.Class.Key));

    private static bool IsStored(BusinessField version, BusinessClass owner) =>
        Array.Exists(owner.Store, statement => statement.Versions.Contains(version));
}
