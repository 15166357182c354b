using System.Data.Common;
using BusinessDb.CompilerServices;
using Microsoft.Extensions.Logging;

namespace BusinessDb;

/// <summary>
/// One object's part in a save or delete. It works on copies, so that the object changes only once the save has
/// succeeded (rule 6), and it keeps them, so that a rollback can change it back (rule 7).
/// </summary>
internal sealed class ObjectWrite
{
    private readonly Expectation _expectation;
    private BusinessObject? _stored;
    private ObjectUpdate _update;

    /// <summary>Takes the object's values as they are now. The caller holds its lock.</summary>
    public ObjectWrite(BusinessObject target, bool isDelete)
    {
        Target = target;
        IsDelete = isDelete;
        Original = target.KeepOriginal();

        // A delete is about the row as it was read, whatever has been typed since.
        Sent = isDelete ? Original : target.CopyValues();
        _expectation = target.State.Expectation;
        Statements = IsExpectationStale ? [] : Running(Declared);
    }

    public BusinessObject Target { get; }

    public bool IsDelete { get; }

    public BusinessObject Original { get; }

    public BusinessObject Sent { get; }

    /// <summary>What was sent, with what has come back in its place.</summary>
    public BusinessObject Stored => _stored ?? Sent;

    /// <summary>The statements that run.</summary>
    public SaveStatement[] Statements { get; }

    /// <summary>The first statement that did not touch or return exactly one row, and how many it did.</summary>
    public (SaveStatement Statement, long Rows)? Miss { get; private set; }

    public bool HasExpectation => _expectation is not Expectation.None;

    public bool IsExpectationStale => _expectation is Expectation.Stale;

    public SaveStatement[] Declared => IsDelete ? Target.Class.Delete : Target.Class.Store;

    public bool HasFailed => IsExpectationStale || Miss is not null || VersionThatStoodStill() is not null;

    /// <summary>Forgets what an attempt brought.</summary>
    public void Reset()
    {
        _stored = null;
        Miss = null;
    }

    public void Count(SaveStatement statement, long rows)
    {
        if (rows != 1 && statement.Kind is not StatementKind.Unchecked)
        {
            Miss ??= (statement, rows);
        }
    }

    /// <summary>Lets the columns of a statement's first row flow into the fields of their names (rule 3).</summary>
    /// <returns>The row to hand to <see cref="Accept"/>, should it prove to be the only one.</returns>
    public BusinessObject Read(SaveStatement statement, DbDataReader reader)
    {
        if (IsDelete)
        {
            return Stored;
        }

        // Any other statement that goes on to a second row fails the save, so it needs no copy to fall back on.
        var row = _stored is null || statement.Kind is StatementKind.Unchecked ? Stored.CopyValues() : _stored;
        var shape = Target.Class.Shapes.Of(reader);
        foreach (var field in shape.Present)
        {
            var cell = shape.CellAt(reader, field.Index);
            if (field is { IsRowVersion: true, IsNullable: false } && cell.IsNull)
            {
                // That is no fault of the field's type: the version has not come back.
                field.Copy(Original, row);
            }
            else if (field.IsRowVersion ? MayAdopt(field, shape) : !IsYetToBeStored(field, statement))
            {
                field.ReadInto(row, cell);
            }
        }

        return row;
    }

    public void Accept(BusinessObject row) => _stored = row;

    /// <summary>A checked version that came back NULL or unchanged, or not at all (rule 3).</summary>
    public BusinessField? VersionThatStoodStill()
    {
        foreach (var statement in IsDelete ? [] : Statements)
        {
            foreach (var version in statement.Versions)
            {
                // Of the several rows that a function may check, an optional one can stay absent.
                var staysAbsent = version.IsNullIn(Original) && !statement.IsRowAbsent(Original);
                if (!staysAbsent && (version.IsNullIn(Stored) || version.Same(Original, Stored)))
                {
                    return version;
                }
            }
        }

        return null;
    }

    /// <summary>Gives the object the result of the save. An edit made since it began stays pending.</summary>
    public void Apply()
    {
        var state = Target.State;
        lock (state)
        {
            _update = new(Target);
            state.Expectation = Expectation.None;
            state.IsDeleted = IsDelete;
            if (IsDelete)
            {
                return;
            }

            if (Target.Class.AnyEdited(Sent, Target))
            {
                WithholdWhatPendingEditsHide();
            }

            foreach (var field in Target.Class.Fields)
            {
                if (field.Same(Sent, Target))
                {
                    _update.Take(field, Stored);
                }
            }

            state.Original = Stored;
        }
    }

    /// <summary>Takes the save back, and keeps any edit made since. Later saves of the object are undone first.</summary>
    public void Undo()
    {
        var state = Target.State;
        lock (state)
        {
            _update = new(Target);
            state.Expectation = _expectation;
            state.IsDeleted = false;
            var latest = Target.KeepOriginal();
            foreach (var field in Target.Class.Fields)
            {
                if (field.Same(latest, Target))
                {
                    _update.Take(field, Sent);
                }
            }

            state.Original = Original;
        }
    }

    /// <summary>Raises <c>PropertyChanged</c> for the last <see cref="Apply"/> or <see cref="Undo"/>.</summary>
    public void Announce(ILogger logger)
    {
        try
        {
            _update.Announce();
        }
        catch (Exception error)
        {
            Log.HookFailed(logger, error, nameof(BusinessObject.PropertyChanged), Target.Identity);
        }
    }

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

    private SaveStatement[] Running(SaveStatement[] declared)
    {
        foreach (var statement in declared)
        {
            if (!statement.Runs(Original, Sent, IsDelete))
            {
                return [.. declared.Where(Runs)];
            }
        }

        return declared;

        bool Runs(SaveStatement statement) => statement.Runs(Original, Sent, IsDelete);
    }

    /// <summary>
    /// A version that this save did not check may be another writer's, and comes only with their values (rule 5).
    /// </summary>
    private bool MayAdopt(BusinessField version, RowShape shape) =>
        Checks(version) || Array.TrueForAll(FieldsUnder(version), shape.Has);

    /// <summary>The fields that a version vouches for. If no statement says which, it may be any.</summary>
    private BusinessField[] FieldsUnder(BusinessField version) =>
        Declared.FirstOrDefault(statement => statement.Versions.Contains(version)) is { } checking
            ? [.. checking.Stores, .. checking.WritesBack]
            : Target.Class.Fields;

    /// <summary>A statement that runs before the one that stores an edit can only return the value from before it.</summary>
    private bool IsYetToBeStored(BusinessField field, SaveStatement returning)
    {
        if (!field.IsUpdatable || field.Same(Original, Sent))
        {
            return false;
        }

        var (hasRun, isStored) = (true, false);
        foreach (var statement in Statements)
        {
            // An unchecked statement may only mention the field, so the last checked one has the say.
            if (statement.Stores.Contains(field) && (hasRun || statement.Kind is StatementKind.Checked))
            {
                isStored = hasRun;
            }

            hasRun &= statement != returning;
        }

        return !isStored;
    }

    /// <summary>
    /// The user never sees a value that comes back under a pending edit. If it may be another writer's, neither it nor
    /// their version is adopted, so that the next save is a conflict that shows it (rule 5).
    /// </summary>
    private void WithholdWhatPendingEditsHide()
    {
        if (_stored is null)
        {
            return;
        }

        foreach (var field in Target.Class.Fields.Where(field => !field.Same(Sent, Target)))
        {
            if (!Statements.Any(statement => statement.Kind is StatementKind.Checked && statement.Stores.Contains(field)))
            {
                field.Copy(Sent, _stored);
            }

            foreach (var version in Target.Class.Versions.Where(v => !Checks(v) && FieldsUnder(v).Contains(field)))
            {
                version.Copy(Original, _stored);
            }
        }
    }
}
