using BusinessDb.CompilerServices;
using BusinessDb.Objects;

namespace BusinessDb.Saving;

/// <summary>
/// The plan of one object's part in a save or delete. It works on copies, so that the object changes only once
/// the save has succeeded (rule 6), and it keeps them, so that a rollback can change it back (rule 7).
/// </summary>
internal sealed class ObjectWrite
{
    /// <summary>Takes the object's values as they are now. The caller holds its lock.</summary>
    public ObjectWrite(BusinessObject target, bool isDelete)
    {
        Target = target;
        IsDelete = isDelete;
        Original = target.KeepOriginal();

        // A delete is about the row as it was read, whatever has been typed since.
        Sent = isDelete ? Original : target.CopyValues();
        Expectation = target.State.Expectation;
        Statements = IsExpectationStale ? [] : Running(Declared);
        Result = new(this);
    }

    public BusinessObject Target { get; }

    public bool IsDelete { get; }

    public BusinessObject Original { get; }

    public BusinessObject Sent { get; }

    /// <summary>The statements that run.</summary>
    public SaveStatement[] Statements { get; }

    public WriteResult Result { get; }

    public Expectation Expectation { get; }

    public bool HasExpectation => Expectation is not Expectation.None;

    public bool IsExpectationStale => Expectation is Expectation.Stale;

    public SaveStatement[] Declared => IsDelete ? Target.Class.Delete : Target.Class.Store;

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
}
