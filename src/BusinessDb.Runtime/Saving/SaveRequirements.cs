using BusinessDb.Objects.Documents;

namespace BusinessDb;

/// <summary>Makes a save depend on an object that it does not change.</summary>
public static class SaveRequirements
{
    /// <summary>
    /// Makes the object's next save run all its checked statements, edited or not. Save it together with another, and that is
    /// stored only if this one, on which the decision rested, still stands.
    /// </summary>
    /// <param name="target">The object.</param>
    /// <exception cref="InvalidOperationException">Its class has no <c>[StoreSql]</c>, and so nothing to check with.</exception>
    public static void RequireUnchanged(this BusinessObject target)
    {
        ArgumentNullException.ThrowIfNull(target);
        if (!target.Class.CanStore)
        {
            throw new InvalidOperationException(
                $"{target.Identity} cannot be required unchanged, since {target.Class.Name} has no [StoreSql] that checks it.");
        }

        lock (target.Root().State)
        {
            target.ThrowIfDropped();
            target.State.IsRequired = true;
        }
    }
}
