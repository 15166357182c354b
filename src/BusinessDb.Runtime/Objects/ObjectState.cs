using System.ComponentModel;
using BusinessDb.Objects.Documents;

namespace BusinessDb.Objects;

/// <summary>
/// What an object knows beyond its values. It is also the lock under which values change, since a save may finish on
/// one thread while a person types on another.
/// </summary>
internal sealed class ObjectState
{
    private int _busy;

    public event PropertyChangedEventHandler? PropertyChanged;

    /// <summary>A copy of the values last fetched or saved. It is replaced, never changed.</summary>
    public BusinessObject? Original { get; set; }

    /// <summary>
    /// By field, the map that sends its value as the column held it, where the value alone does not tell. It counts on the
    /// original row, whose columns a save writes over. It is replaced, never changed.
    /// </summary>
    public object?[]? Recalled { get; set; }

    public bool IsDeleted { get; set; }

    /// <summary>Null unless the object has no row yet.</summary>
    public NewRow? New { get; set; }

    /// <summary>It came from <c>FromValues</c>, so its row may differ from its original values in any field.</summary>
    public bool IsMadeUp { get; set; }

    /// <summary>Its next save runs all its checked statements, edited or not.</summary>
    public bool IsRequired { get; set; }

    public Children[]? Lists { get; set; }

    /// <summary>The list that it is in, or last was.</summary>
    public Children? Parent { get; set; }

    public Membership Membership { get; set; }

    /// <summary>
    /// The xmins that were read in a transaction with writes that we do not see, which may leave them as they are.
    /// </summary>
    public BusinessField[]? SharedVersions { get; set; }

    /// <summary>How many of its writes stand in a transaction of ours that has not ended.</summary>
    public int Uncommitted { get; set; }

    /// <summary>Its latest write of which only the server knows what became. The floor that saves knows its type.</summary>
    public object? Unsettled { get; set; }

    /// <summary>What <see cref="Unsettled"/> was when changes were last rejected.</summary>
    public object? RejectedAfter { get; set; }

    public Setback? Setback { get; set; }

    public Expectation Expectation { get; set; }

    /// <summary>The attempt of <c>TransactAsync</c> in which the object was fetched or created.</summary>
    public object? FetchedIn { get; set; }

    public UnsavedChangesWatch? Watch { get; set; }

    public ObjectErrors? Errors { get; set; }

    public bool IsClaimed => Volatile.Read(ref _busy) != 0;

    public bool IsObserved => PropertyChanged is not null;

    /// <summary>Reserves the object for one save, delete, refetch or merge.</summary>
    public void Claim(BusinessObject owner)
    {
        if (!TryClaim())
        {
            throw new InvalidOperationException(
                $"{owner.Identity} is being saved, deleted or refetched already. Await that before you start another.");
        }
    }

    public bool TryClaim() => Interlocked.Exchange(ref _busy, 1) == 0;

    public void Release() => Volatile.Write(ref _busy, 0);

    public void Raise(BusinessObject owner, string propertyName) => PropertyChanged?.Invoke(owner, new(propertyName));
}

/// <summary>What came of comparing a client's version tag with the object's.</summary>
internal enum Expectation : byte
{
    None,
    Met,
    Stale,
}
