using BusinessDb.Reading;
using BusinessDb.Saving.Scripts;

namespace BusinessDb.Saving.Sets;

/// <summary>
/// The script of a save whose order is ours to choose. It is only a first try: whatever goes wrong, the save is undone and
/// sent in the given order.
/// </summary>
internal static class AnyOrder
{
    // Callers avoid deadlocks by the order that they give, and we are about to ignore it. So we wait for nobody for long,
    // unless some function might catch that timeout in a trigger, and go on without its own write.
    private const string StopWaiting = """
        SELECT set_config('businessdb.lock_timeout', current_setting('lock_timeout'), true), CASE WHEN NOT EXISTS (
            SELECT FROM pg_catalog.pg_proc p JOIN pg_catalog.pg_language l ON l.oid = prolang
            WHERE p.oid >= 16384 AND lanispl
                AND (lanname <> 'plpgsql' OR prosrc ~* 'others|lock_not_available|prerequisite_state|55P03|55000'))
            THEN set_config('lock_timeout', '20ms', true) END
        """;

    private const string WaitAsBefore = "SELECT set_config('lock_timeout', current_setting('businessdb.lock_timeout'), true)";

    /// <summary>Whether another order could save anything.</summary>
    public static bool Helps(List<ObjectWrite> writes) =>
        writes.Where(write => WayOf(write) is not Way.Singly).Skip(1).Any();

    public static IEnumerable<Step> Of(SaveRun run, List<ObjectWrite> writes)
    {
        var script = new WriteScript(run);
        var kinds = writes.ToLookup(WayOf);

        // New rows go first, since an update may refer to one.
        List<IEnumerable<Step>> parts = kinds.Contains(Way.InWaves)
            ? [Step.Together(kinds[Way.InWaves].Select(write => script.Of(write, parent: null)))]
            : [];
        parts.AddRange(kinds[Way.InSets].GroupBy(write => write.Target.Class).Select(ofClass => SetScript.Of(run, ofClass)));
        parts.AddRange(kinds[Way.Singly].Select(write => script.Of(write, parent: null)));

        // Each part may write another's rows, and so needs an xmin of its own.
        return parts.SelectMany(part => parts.Count == 1 ? part : SaveRun.InSavepoint(part))
            .Prepend(new(StopWaiting, hasRows: true))
            .Append(new(WaitAsBefore, hasRows: true));
    }

    private static Way WayOf(ObjectWrite write) =>
        write.IsReadBack && Interleaving.IsSafeFor(write) ? Way.InWaves : SetScript.Fits(write) ? Way.InSets : Way.Singly;

    private enum Way
    {
        InWaves,
        InSets,
        Singly,
    }
}
