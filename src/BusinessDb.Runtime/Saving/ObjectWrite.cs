using BusinessDb.CompilerServices;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;
using BusinessDb.Saving.Statements;

namespace BusinessDb.Saving;

internal enum WriteKind
{
    /// <summary>A child that did not change. It is only read back.</summary>
    None,
    Update,
    Insert,
    Delete,
}

/// <summary>One list's part in a save.</summary>
/// <param name="List">The list.</param>
/// <param name="Stored">Its children that had a row.</param>
/// <param name="Kept">The children that stay or come, in the list's order.</param>
/// <param name="Removed">Those that go.</param>
internal sealed record ListWrite(Children List, IReadOnlyList<BusinessObject> Stored, ObjectWrite[] Kept, ObjectWrite[] Removed)
{
    /// <summary>The children as they were read back, in the query's order.</summary>
    public List<BusinessObject>? ReadBack { get; set; }
}

/// <summary>
/// The plan of one object's part in a save or delete, with that of its children. It works on copies, so that the object
/// changes only once the save has succeeded (rule 6), and it keeps them, so that a rollback can change it back (rule 7).
/// </summary>
internal sealed class ObjectWrite
{
    /// <summary>Takes the object's values as they are now. The caller holds the lock of its root.</summary>
    public ObjectWrite(BusinessObject target, WriteKind kind)
    {
        var state = target.State;
        (Target, Kind) = (target, kind);
        (Expectation, New, IsRequired, IsMadeUp) = (state.Expectation, state.New, state.IsRequired, state.IsMadeUp);
        (Setback, SharedVersions) = (state.Setback, state.SharedVersions);
        Original = target.KeepOriginal();

        // A delete is about the row as it was read, whatever has been typed since.
        Sent = kind is WriteKind.Delete or WriteKind.None ? Original : target.CopyValues();
        Statements = kind is WriteKind.Update or WriteKind.Delete ? Running() : [];
        Lists = target.Lists.Length == 0 ? [] : Array.ConvertAll(target.Lists, Plan);
        Result = new(this);
    }

    /// <summary>Plans the stores that follow an insert, given the row that it made and the values to give that.</summary>
    public ObjectWrite(ObjectWrite insert, BusinessObject inserted, BusinessObject sent)
    {
        (Target, Kind, Original, Sent, Lists) = (insert.Target, WriteKind.Update, inserted, sent, []);
        Statements = Running();
        Result = new(this);
    }

    public BusinessObject Target { get; }

    public WriteKind Kind { get; }

    public bool IsDelete => Kind is WriteKind.Delete;

    public BusinessObject Original { get; }

    public BusinessObject Sent { get; }

    /// <summary>The stores or deletes that run.</summary>
    public SaveStatement[] Statements { get; }

    public ListWrite[] Lists { get; }

    public WriteResult Result { get; }

    public Expectation Expectation { get; }

    public NewRow? New { get; }

    public Setback? Setback { get; }

    public bool IsRequired { get; }

    public bool IsMadeUp { get; }

    public BusinessField[]? SharedVersions { get; }

    public SaveStatement[] Declared => IsDelete ? Target.Class.Delete : Target.Class.Store;

    /// <summary>
    /// All of it is read again at the end: a new row has the server's values, and triggers may span a document.
    /// </summary>
    public bool IsReadBack => !IsDelete && (Kind is WriteKind.Insert || Lists.Length > 0);

    /// <summary>It is a conflict whatever the database holds, so nothing need be sent.</summary>
    public bool IsForbidden => Expectation is Expectation.Stale || Setback is not null
        || (Lists.Length > 0 && Children.Any(child => child.IsForbidden));

    public IEnumerable<ObjectWrite> Children => Lists.SelectMany(list => list.Removed.Concat(list.Kept));

    /// <summary>This write and those beneath it, less the children that did not change.</summary>
    public IEnumerable<ObjectWrite> Written =>
        Children.Where(child => child.Kind is not WriteKind.None).SelectMany(child => child.Written).Prepend(this);

    public bool Inserts => Kind is WriteKind.Insert || (Lists.Length > 0 && Children.Any(child => child.Inserts));

    /// <summary>How a save writes an object.</summary>
    public static WriteKind KindFor(BusinessObject target) =>
        target.State.New is not null ? WriteKind.Insert
        : target.IsModified || IsCalledFor(target) ? WriteKind.Update
        : WriteKind.None;

    public bool Checks(BusinessField version)
    {
        foreach (var statement in Statements)
        {
            if (statement.Versions.Contains(version))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>A made-up object may differ from its row in any field, and an absent row has no value to keep.</summary>
    public StatementText TextOf(SaveStatement statement) =>
        statement.Parts is { } parts && !IsMadeUp && !statement.IsRowAbsent(Original)
            ? parts.VariantFor(statement, Original, Sent)
            : statement.Whole;

    /// <summary>The changes that it stores. For a new object they are all the values that it was given.</summary>
    public IReadOnlyList<FieldChange> Changes() => FieldChange.Between(New is null ? Original : Target.Class.Blank, Sent);

    // A client's stale tag is a conflict even if its values happen to be the row's.
    private static bool IsCalledFor(BusinessObject target) =>
        target.State is { IsRequired: true } or { Expectation: Expectation.Stale } or { Setback: not null }
        || Array.Exists(target.Lists, list => list.Items.Exists(IsCalledFor));

    private ListWrite Plan(Children list) => IsDelete
        ? new(list, list.Stored, [], [.. list.Stored.Select(child => new ObjectWrite(child, WriteKind.Delete))])
        : new(
            list,
            list.Stored,
            [.. list.Items.Select(child => new ObjectWrite(child, KindFor(child)))],
            [.. list.Removed.Select(child => new ObjectWrite(child, WriteKind.Delete))]);

    private SaveStatement[] Running()
    {
        foreach (var statement in Declared)
        {
            if (!Runs(statement))
            {
                return [.. Declared.Where(Runs)];
            }
        }

        return Declared;
    }

    private bool Runs(SaveStatement statement) => statement.Runs(Original, Sent, IsDelete)
        || (IsRequired && statement.Kind is StatementKind.Checked && !statement.IsRowAbsent(Original));
}
