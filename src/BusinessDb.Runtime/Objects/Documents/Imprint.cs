namespace BusinessDb.Objects.Documents;

/// <summary>What an object and its children show at one moment, to learn later whether they were edited since.</summary>
internal sealed class Imprint
{
    private readonly (BusinessObject Item, BusinessObject? Parent, BusinessObject Values)[] _seen;

    /// <summary>The caller holds the root's lock, now and when it asks.</summary>
    public Imprint(BusinessObject root) =>
        _seen = [.. root.WithDescendants().Select(item => (item, item.Parent(), item.CopyValues()))];

    /// <summary>The root's values.</summary>
    public BusinessObject Values => _seen[^1].Values;

    public bool IsCurrent() =>
        _seen[^1].Item.WithDescendants() is var now
        && now.Count == _seen.Length
        && now.Zip(_seen).All(both => ReferenceEquals(both.First, both.Second.Item)
            && ReferenceEquals(both.First.Parent(), both.Second.Parent)
            && !both.First.Class.AnyEdited(both.Second.Values, both.First));
}
