using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;

namespace BusinessDb.AspNetCore.Json;

/// <summary>Reaches what a class knows of itself from its <see cref="Type"/> alone, with no reflection on its members.</summary>
internal static class Blanks
{
    /// <summary>
    /// An instance on which no constructor has run, or null unless the type is a concrete <typeparamref name="T"/>.
    /// </summary>
    [UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "A type that is serialized counts as constructed.")]
    [SuppressMessage("Usage", "CA1816", Justification = "The finalizer that must not run is the blank's.")]
    public static T? Of<T>(Type? type)
        where T : class
    {
        if (type is not { IsAbstract: false } || !typeof(T).IsAssignableFrom(type))
        {
            return null;
        }

        var blank = (T)RuntimeHelpers.GetUninitializedObject(type);
        GC.SuppressFinalize(blank);
        return blank;
    }
}
