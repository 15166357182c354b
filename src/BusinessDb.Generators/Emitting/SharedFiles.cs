using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.Emitting;

/// <summary>
/// Lets the types of a very large project share generated files. After each edit the compiler compares the name of every file
/// with that of every other, which is most of the cost with thousands of them.
/// </summary>
internal static class SharedFiles
{
    /// <summary>Up to this many types, each has a file of its own.</summary>
    public const int Threshold = 1000;

    private const int TypesInFile = 10;

    // While someone types in one class, the others of its file stay the same. A race here only costs writing one again.
    private static readonly Written?[] Recent = new Written?[4 * TypesInFile];
    private static int _next;

    /// <summary>Types of one namespace, chosen by their names, so that a new one seldom moves the others.</summary>
    public static IEnumerable<EquatableArray<TypeModel>> Group(IReadOnlyList<TypeModel> models) =>
        from neighbours in models.Count > Threshold ? models.GroupBy(static model => model.Name.Namespace) : []
        let files = FileCount(neighbours.Count())
        from file in neighbours.GroupBy(model => Hash(model.Name.Metadata) % files)
        select new EquatableArray<TypeModel>([.. file]);

    /// <summary>Gives null if none of the types can take another part.</summary>
    public static (string Name, string Code)? Emit(IReadOnlyList<TypeModel> models, Snapshot? snapshot)
    {
        // What stands before its outermost type is the same in each type's own file.
        var parts = models.Select(model => CodeOf(model, snapshot)).OfType<string>()
            .Select(static (code, i) => code.Substring(i == 0 ? 0 : code.IndexOf("\npartial ", StringComparison.Ordinal)));
        return string.Concat(parts) is { Length: > 0 } shared
            ? (TypeEmitter.FileName(models[0].Name).Replace(".g.cs", ".etc.g.cs"), shared)
            : null;
    }

    private static string? CodeOf(TypeModel model, Snapshot? snapshot)
    {
        var written = Array.Find(Recent, each => ReferenceEquals(each?.Model, model) && ReferenceEquals(each.Snapshot, snapshot));
        written ??= Recent[(uint)Interlocked.Increment(ref _next) % Recent.Length] =
            new(model, snapshot, TypeEmitter.Emit(new BoundType(model), snapshot));
        return written.Code;
    }

    private static uint FileCount(int types)
    {
        var count = 1u;
        while (count * TypesInFile < types)
        {
            count *= 2;
        }

        return count;
    }

    // FNV-1a, since a string's own hash differs from run to run, and a build must not.
    private static uint Hash(string name)
    {
        var hash = 2166136261;
        foreach (var c in name)
        {
            hash = (hash ^ c) * 16777619;
        }

        return hash >> 8;
    }

    private sealed record Written(TypeModel Model, Snapshot? Snapshot, string? Code);
}
