using BusinessDb.Objects;
using BusinessDb.Objects.Documents;

namespace BusinessDb.Saving.Effects;

/// <summary>Finds the edits that code may have made twice, or meant to reject, after a rollback that we did not see.</summary>
internal static class Repetition
{
    /// <param name="target">An object that still looks saved. The caller holds its lock.</param>
    /// <param name="undone">Its writes that were rolled back.</param>
    /// <returns>Null if the writes can simply be made again.</returns>
    public static Setback? Find(BusinessObject target, List<Effect> undone)
    {
        // If it came after the rollback it was meant for these writes too, and otherwise not.
        var wasRejected = undone.Exists(effect => effect == target.State.RejectedAfter);
        if (!(target.IsModified || wasRejected) || target.State.IsDeleted)
        {
            return null;
        }

        var writes = undone.OfType<WriteEffect>().SelectMany(each => each.Write.Written).ToList();
        var fields = EditsIn(target.WithDescendants().Select(each => (each, each.Original, each)));
        fields.IntersectWith(EditsIn(writes.Select(each => (each.Target, each.Original, each.Sent))));
        var needsLook = wasRejected || fields.Count > 0 || writes.SelectMany(write => write.Lists).Any(IsChangedTwice);
        return new(HasNoRow: false, fields, needsLook);
    }

    private static bool IsChangedTwice(ListWrite written) =>
        (written.Removed.Length > 0 || Array.Exists(written.Kept, child => child.Kind is WriteKind.Insert))
        && (written.List.Removed.Any() || written.List.Items.Exists(child => child.State.New is not null));

    private static HashSet<(ObjectState, BusinessField)> EditsIn(
        IEnumerable<(BusinessObject Target, BusinessObject Before, BusinessObject After)> objects) =>
    [
        .. objects.SelectMany(each => each.Target.Class.UpdatableFieldList
            .Where(field => !field.Same(each.Before, each.After))
            .Select(field => (each.Target.State, field))),
    ];
}
