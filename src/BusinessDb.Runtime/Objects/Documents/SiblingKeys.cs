using BusinessDb.CompilerServices;

namespace BusinessDb.Objects.Documents;

/// <summary>Compares the children of one list by their key, of which the parent's part is the same for all.</summary>
internal sealed class SiblingKeys(BusinessClass owner) : IEqualityComparer<BusinessObject>
{
    private readonly BusinessField[] _key = Array.FindAll(owner.Key, field => !field.IsParentKey);

    /// <summary>Whether a new child has its key before it is inserted.</summary>
    public bool AreChosenByClient => Array.TrueForAll(_key, each => owner.NewParameters.Contains(each));

    /// <summary>Things by their rows' keys. Of several with one key, the first is found.</summary>
    public Dictionary<BusinessObject, T> Index<T>(IEnumerable<T> items, Func<T, BusinessObject> rowOf)
    {
        var index = new Dictionary<BusinessObject, T>(this);
        foreach (var item in items)
        {
            index.TryAdd(rowOf(item), item);
        }

        return index;
    }

    public bool Equals(BusinessObject? x, BusinessObject? y)
    {
        foreach (var field in _key)
        {
            if (!field.SameWhenStored(x!, y!))
            {
                return false;
            }
        }

        return true;
    }

    public int GetHashCode(BusinessObject obj)
    {
        var hash = default(HashCode);
        foreach (var field in _key)
        {
            hash.Add(field.HashIn(obj));
        }

        return hash.ToHashCode();
    }
}
