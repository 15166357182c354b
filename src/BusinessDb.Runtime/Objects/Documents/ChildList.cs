using System.Collections;
using System.Collections.Specialized;
using BusinessDb.Objects.Documents;

namespace BusinessDb;

/// <summary>
/// The children of an object, which are saved with their root. The order is the query's, then that of adding; order alone is
/// never saved.
/// </summary>
/// <typeparam name="T">The children's class.</typeparam>
public sealed class ChildList<T> : IList<T>, IReadOnlyList<T>, INotifyCollectionChanged
    where T : BusinessObject
{
    private readonly Children _children;

    internal ChildList(Children children) => _children = children;

    /// <summary>Raised for your own changes, and as a reset for what a save, refetch, merge or rollback brings.</summary>
    public event NotifyCollectionChangedEventHandler? CollectionChanged
    {
        add => _children.CollectionChanged += value;
        remove => _children.CollectionChanged -= value;
    }

    /// <inheritdoc cref="ICollection{T}.Count"/>
    public int Count => _children.Items.Count;

    bool ICollection<T>.IsReadOnly => _children.Relation.Child is { CanInsert: false, CanDelete: false };

    /// <summary>Gets a child, or removes it and adds another in its place.</summary>
    public T this[int index]
    {
        get => (T)_children.Items[index];
        set => _children.Replace(index, value);
    }

    /// <summary>Adds a new child, or one that was removed from this list.</summary>
    /// <exception cref="InvalidOperationException">It is neither, or the list cannot take it. The message says why.</exception>
    public void Add(T item) => _children.Insert(index: null, item);

    /// <inheritdoc cref="Add"/>
    public void Insert(int index, T item) => _children.Insert(index, item);

    /// <summary>Removes a child. The next save deletes its row, and those of its own children.</summary>
    /// <exception cref="InvalidOperationException">Its class has no <c>[DeleteSql]</c>.</exception>
    public bool Remove(T item) => _children.Remove(item);

    /// <inheritdoc cref="Remove"/>
    public void RemoveAt(int index) => _children.Remove(_children.Items[index]);

    /// <summary>Removes all children, or none if one cannot be deleted.</summary>
    public void Clear() => _children.Clear();

    /// <inheritdoc/>
    public bool Contains(T item) => item is not null && _children.Holds(item);

    /// <inheritdoc/>
    public int IndexOf(T item) => _children.IndexOf(item);

    /// <inheritdoc/>
    public void CopyTo(T[] array, int arrayIndex) => ((ICollection)_children.Items).CopyTo(array, arrayIndex);

    /// <inheritdoc/>
    public IEnumerator<T> GetEnumerator() => _children.Items.Cast<T>().GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}
