namespace BusinessDb;

/// <summary>Who chooses the order in which <c>SaveAllAsync</c> writes its objects.</summary>
public enum SaveOrder
{
    /// <summary>They are written one after the other, as listed.</summary>
    Given,

    /// <summary>
    /// Any order will do, so that one statement can update many objects. Its <c>AFTER</c> triggers run after all its rows, and
    /// a statement-level trigger runs once. Errors and conflicts are those of <see cref="Given"/>.
    /// </summary>
    Any,
}
