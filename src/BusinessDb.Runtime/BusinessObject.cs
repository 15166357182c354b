using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using System.Text.Json.Serialization;
using BusinessDb.CompilerServices;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;
using BusinessDb.Saving;

namespace BusinessDb;

/// <summary>One row of a view, with the edits made to it since it was fetched or saved.</summary>
public abstract class BusinessObject : INotifyPropertyChanged
{
    // Made on first need, so that an object which is only read costs one reference more than its values.
    private ObjectState? _state;

    /// <summary>For generated code, and for a base class of your own.</summary>
    protected BusinessObject()
    {
    }

    /// <summary>Raised when a field or <see cref="IsModified"/> changes, by a setter or by what the database brings.</summary>
    public event PropertyChangedEventHandler? PropertyChanged
    {
        add => State.PropertyChanged += value;
        remove => State.PropertyChanged -= value;
    }

    /// <summary>Whether it is new, or a field or a child differs from what was last fetched or saved.</summary>
    [JsonIgnore]
    public bool IsModified => _state is { } state && (state.New is not null
        || (state.Original is { } original && Class.AnyEdited(original, this))
        || (state.Lists is { } lists && Array.Exists(lists, static list => list.IsModified)));

    /// <summary>What the generator knows of the class. For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    protected abstract BusinessClass BusinessDbClass { get; }

    internal BusinessClass Class => BusinessDbClass;

    /// <summary>The class and key, for our messages. A user's own <see cref="ToString"/> may hold anything.</summary>
    internal string Identity => _state?.New is null ? Class.Describe(Original) : $"{Class.Name}(new)";

    /// <summary>The fields and lists that were edited, for a message.</summary>
    internal string NamesOfChanges => string.Join(
        ", ",
        GetChanges().Select(change => change.Field.Name)
            .Concat(Lists.Where(list => list.IsModified).Select(list => list.Relation.Name)));

    /// <summary>Its lists of children, in the order of their declaration.</summary>
    internal Children[] Lists => Class.Lists.Length == 0 ? [] : State.Lists ?? MakeLists();

    internal ObjectState State => _state ?? Interlocked.CompareExchange(ref _state, new(), null) ?? _state;

    /// <summary>The values last fetched or saved. Until something could have changed them, they are the object's own.</summary>
    internal BusinessObject Original => _state?.Original ?? this;

    /// <inheritdoc cref="ObjectState.Recalled"/>
    internal object?[]? Recalled => Original._state?.Recalled;

    /// <summary>Gets or sets a field by its property's or its column's name, ignoring case and underscores.</summary>
    /// <exception cref="ArgumentException">The name is unknown or read-only, or the value is of another type.</exception>
    [IndexerName("BusinessDbItem")]
    public object? this[string name]
    {
        get => FieldNamed(name, toSet: false).GetBoxed(this);
        set => FieldNamed(name, toSet: true).AssignBoxed(this, value);
    }

    /// <summary>All fields, in the order of their declaration.</summary>
    public IReadOnlyList<BusinessField> GetFields() => Class.FieldList;

    /// <summary>The fields that can be set.</summary>
    public IReadOnlyList<BusinessField> GetUpdatableFields() => Class.UpdatableFieldList;

    /// <summary>The fields that differ from the values last fetched or saved. For a new object, all that have a value.</summary>
    public IReadOnlyList<FieldChange> GetChanges() => FieldChange.Between(_state?.New is null ? Original : Class.Blank, this);

    /// <summary>Sets all fields and children back to what was last fetched or saved, or what <c>New</c> was given.</summary>
    public void RejectChanges() => Rejection.Run(this);

    /// <summary>Reads the row again, with its children.</summary>
    /// <param name="db">Where to read it.</param>
    /// <param name="discardChanges">Whether the edits made so far may be dropped.</param>
    /// <param name="cancellationToken">Cancels the query.</param>
    /// <exception cref="UnsavedChangesException">The object has edits that would be lost.</exception>
    /// <exception cref="ObjectNotFoundException">The row is gone.</exception>
    public Task RefetchAsync(
        BusinessDatabase db, bool discardChanges = false, CancellationToken cancellationToken = default) =>
        Refetch.RunAsync(this, db, discardChanges, cancellationToken);

    /// <summary>The class and the key. It holds no other value, so it is safe to log.</summary>
    public override string ToString() => Identity;

    /// <summary>Runs before a modified object is saved. It may set fields, or throw to refuse the save.</summary>
    /// <param name="db">Where the object is being saved.</param>
    /// <param name="cancellationToken">The save's token.</param>
    protected virtual ValueTask OnBeforeSaveAsync(BusinessDatabase db, CancellationToken cancellationToken) => default;

    /// <summary>Runs after a save has succeeded, which in a transaction is before the commit. An exception is logged.</summary>
    protected virtual void OnAfterSave()
    {
    }

    /// <summary>Runs after the object was read from the database, by any query or by a refetch.</summary>
    protected virtual void OnAfterFetch()
    {
    }

    internal ValueTask BeforeSaveAsync(BusinessDatabase db, CancellationToken cancellationToken) =>
        OnBeforeSaveAsync(db, cancellationToken);

    internal InvalidOperationException HasNoRowYet(string done) =>
        new($"This {Class.Name} is new and has no row yet, so it cannot be {done}. Save it first.");

    internal void AfterSave() => OnAfterSave();

    internal void AfterFetch() => OnAfterFetch();

    /// <summary>
    /// A row of the values as they are now. It is an instance of the same class, so that fields read it as they read
    /// the object, but no user's code ever sees it or runs on it.
    /// </summary>
    [SuppressMessage("Usage", "CA1816", Justification = "The finalizer that must not run is the copy's.")]
    internal BusinessObject CopyValues()
    {
        var copy = (BusinessObject)MemberwiseClone();
        GC.SuppressFinalize(copy);
        copy._state = Recalled is { } recalled ? new() { Recalled = recalled } : null;
        foreach (var field in Class.MutableFields)
        {
            field.Copy(this, copy);
        }

        return copy;
    }

    /// <summary>Sets the original values aside, before anything can change them. The caller holds the state's lock.</summary>
    internal BusinessObject KeepOriginal() => State.Original ??= CopyValues();

    /// <summary>Sets the updatable values, and any edited in place, to a row's. No setter runs.</summary>
    internal void TakeValues(BusinessObject row)
    {
        ObjectUpdate update;
        lock (State)
        {
            update = new(this);
            foreach (var field in Class.Fields.Where(field => field.IsUpdatable || field.IsMutable))
            {
                update.Take(field, row);
            }
        }

        update.Announce();
    }

    private Children[] MakeLists()
    {
        lock (State)
        {
            return State.Lists ??= Array.ConvertAll(Class.Lists, relation => new Children(this, relation));
        }
    }

    private BusinessField FieldNamed(string name, bool toSet)
    {
        ArgumentNullException.ThrowIfNull(name);
        var (field, problem) = Class.Names.Find(name, toSet);
        return field ?? throw new ArgumentException(problem, nameof(name));
    }
}
