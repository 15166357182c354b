using System.Runtime.CompilerServices;

namespace BusinessDb.AspNetCore.Http;

/// <summary>Knows which element of a client's array an object was made from, so that its errors can say so.</summary>
internal static class Elements
{
    /// <summary>An import with one mistake throughout needs no answer as long as itself.</summary>
    public const int MaxReported = 100;

    private static readonly ConditionalWeakTable<BusinessObject, StrongBox<int>> Indexes = [];

    public static void Remember(BusinessObject made, int index) => Indexes.Add(made, new(index));

    public static int? IndexOf(BusinessObject target) => Indexes.TryGetValue(target, out var index) ? index.Value : null;

    public static string PathIn(int? index, string path) =>
        index is null ? path : path is "" ? $"[{index}]" : $"[{index}].{path}";
}
