namespace BusinessDb.Generators.Model;

/// <summary>Finds things by name, ignoring case and underscores unless one matches exactly.</summary>
internal sealed class NameIndex<T>
    where T : class
{
    private readonly Func<T, string>[] _names;
    private readonly ILookup<string, T> _loose;

    /// <summary>Indexes items by one or more names each. An exact match of an earlier name beats a later one.</summary>
    public NameIndex(IEnumerable<T> items, params Func<T, string>[] names)
    {
        _names = names;
        _loose = items
            .SelectMany(item => names.Select(name => Names.Loose(name(item))).Distinct(), (item, key) => (item, key))
            .ToLookup(static entry => entry.key, static entry => entry.item);
    }

    /// <summary>The best matches: none, one, or a tie.</summary>
    public IReadOnlyList<T> Find(string name)
    {
        var matches = _loose[Names.Loose(name)].ToList();
        return matches.Count < 2
            ? matches
            : _names.Select(nameOf => matches.FindAll(item => nameOf(item) == name))
                .FirstOrDefault(static exact => exact.Count > 0) ?? matches;
    }
}
