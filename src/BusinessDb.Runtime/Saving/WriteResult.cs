using System.Data.Common;
using BusinessDb.CompilerServices;

namespace BusinessDb.Saving;

/// <summary>The values that have come back from one object's statements.</summary>
internal sealed class WriteResult(ObjectWrite write)
{
    private BusinessObject? _stored;

    /// <summary>What was sent, with what has come back in its place.</summary>
    public BusinessObject Stored => _stored ?? write.Sent;

    /// <summary>Whether anything has come back.</summary>
    public bool HasRow => _stored is not null;

    /// <summary>Forgets what an attempt brought, beneath it too.</summary>
    public void Reset()
    {
        _stored = null;
        foreach (var list in write.Lists)
        {
            list.ReadBack = null;
            Array.ForEach([.. list.Kept, .. list.Removed], child => child.Result.Reset());
        }
    }

    /// <summary>Lets the columns of a statement's first row flow into the fields of their names (rule 3).</summary>
    /// <returns>The row to hand to <see cref="Accept"/>, should it prove to be the only one.</returns>
    public BusinessObject Read(SaveStatement statement, DbDataReader reader)
    {
        if (write.IsDelete)
        {
            return Stored;
        }

        // Any other statement that goes on to a second row fails the save, so it needs no copy to fall back on.
        var row = _stored is null || statement.Kind is StatementKind.Unchecked ? Stored.CopyValues() : _stored;
        var shape = write.Target.Class.Shapes.Of(reader);
        foreach (var field in shape.Present)
        {
            var cell = shape.CellAt(reader, field.Index);
            if (field is { IsRowVersion: true, IsNullable: false } && cell.IsNull)
            {
                // That is no fault of the field's type: the version has not come back.
                field.Copy(write.Original, row);
            }
            else if (field.IsRowVersion ? write.MayAdopt(field, shape) : !write.IsYetToBeStored(field, statement))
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
        foreach (var statement in write.IsDelete ? [] : write.Statements)
        {
            foreach (var version in statement.Versions)
            {
                // Of the several rows that a function may check, an optional one can stay absent.
                var staysAbsent = version.IsNullIn(write.Original) && !statement.IsRowAbsent(write.Original);
                if (!staysAbsent && (version.IsNullIn(Stored) || version.Same(write.Original, Stored)))
                {
                    return version;
                }
            }
        }

        return null;
    }
}
