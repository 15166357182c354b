using BusinessDb.Saving.Validation;

namespace BusinessDb;

/// <summary>Checks an object without saving it.</summary>
public static class ValidationExtensions
{
    /// <summary>
    /// Checks a <c>[Validated]</c> object and its children as a save would, and shows the result through
    /// <c>INotifyDataErrorInfo</c>. It does not ask the database, so it finds no broken constraint.
    /// </summary>
    /// <param name="target">The object, modified or not.</param>
    /// <returns>The messages by path, as in <see cref="ValidationFailedException.Errors"/>. None if it is valid.</returns>
    public static IReadOnlyDictionary<string, string[]> Validate(this BusinessObject target)
    {
        ArgumentNullException.ThrowIfNull(target);
        return Checks.Run(target).ByPath;
    }
}
