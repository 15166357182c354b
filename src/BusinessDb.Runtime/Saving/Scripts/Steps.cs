using BusinessDb.CompilerServices;
using BusinessDb.Reading;
using BusinessDb.Saving.Statements;
using Npgsql;

namespace BusinessDb.Saving.Scripts;

/// <summary>A statement that an object sends as its part in a save.</summary>
internal class WriteStep(ObjectWrite write, string sql, StatementOutput output)
    : Step(sql, output switch { StatementOutput.None => false, StatementOutput.Rows => true, _ => null })
{
    public ObjectWrite Write => write;
}

/// <summary>A <c>[StoreSql]</c> or <c>[DeleteSql]</c>.</summary>
internal sealed class StatementStep : WriteStep
{
    private readonly SaveRun _run;
    private BusinessObject? _row;
    private bool _hasRead;

    private StatementStep(SaveRun run, ObjectWrite write, SaveStatement statement, string sql, StatementOutput output)
        : base(write, sql, output) => (_run, Statement) = (run, statement);

    public SaveStatement Statement { get; }

    public bool IsGuarded { get; private init; }

    /// <summary>Its guard is the brief one.</summary>
    public bool IsBrief { get; private init; }

    /// <param name="run">The attempt.</param>
    /// <param name="write">Whose statement it is.</param>
    /// <param name="statement">The statement.</param>
    /// <param name="row">The values to send.</param>
    /// <param name="guards">Whether the server is to stop the batch if a checked statement fails.</param>
    public static StatementStep Of(SaveRun run, ObjectWrite write, SaveStatement statement, BusinessObject row, bool guards)
    {
        var text = write.TextOf(statement);
        var isGuarded = guards && statement.Kind is StatementKind.Checked;
        var isBrief = isGuarded && run.MayBeBrief && Guard.CanBeBrief(statement, write);
        var sql = isBrief ? text.BrieflyGuarded ??= Guard.WrapBriefly(text, statement, write)
            : isGuarded ? text.Guarded ??= Guard.Wrap(text, statement, write)
            : text.Sql;
        var step = new StatementStep(run, write, statement, sql, isGuarded ? StatementOutput.Rows : statement.Output)
        {
            IsGuarded = isGuarded,
            IsBrief = isBrief,
        };
        step.Send(text.Parameters, row);
        return step;
    }

    /// <summary>The query that must follow, where no guard looks whether an upsert has brought a deleted row back.</summary>
    public StatementStep? UpsertCheck() => Statement.IsUpsert && !IsGuarded && !Statement.IsRowAbsent(Write.Original)
        ? new(_run, Write, Statement, Upsert.Check(Statement), StatementOutput.Rows) { _hasRead = true }
        : null;

    public override void Read(NpgsqlDataReader reader)
    {
        try
        {
            _row = _hasRead ? null : Write.Result.Read(Statement, reader);
        }
        catch (FieldMappingException error)
        {
            _run.Unreadable ??= error;
        }

        _hasRead = true;
    }

    public override void End(long rows)
    {
        if (rows != 1 && Statement.Kind is not StatementKind.Unchecked)
        {
            _run.Refuse(Refusals.RowCount(Write, Statement, rows), isCertain: rows > 1);
        }
        else if (_row is not null)
        {
            Write.Result.Accept(_row);
        }
    }
}

/// <summary>An <c>[InsertSql]</c>. What it returns goes into the row that the next one is sent.</summary>
internal sealed class InsertStep : WriteStep
{
    private readonly SaveRun _run;
    private readonly InsertStatement _statement;

    public InsertStep(SaveRun run, ObjectWrite write, InsertStatement statement)
        : base(write, statement.Sql, statement.Output)
    {
        (_run, _statement) = (run, statement);
        Send(statement.Parameters, write.Result.Stored);
    }

    public override void Read(NpgsqlDataReader reader)
    {
        var shape = Write.Target.Class.Shapes.Of(reader);
        foreach (var field in shape.Present)
        {
            field.ReadInto(Write.Result.Stored, shape.CellAt(reader, field.Index));
        }
    }

    public override void End(long rows)
    {
        if (rows != 1)
        {
            _run.Refuse(Refusals.RowCount(Write, _statement, rows), isCertain: rows > 1);
        }
    }
}

/// <summary>Locks the row that a delete will remove, so that what is read of it next stays true.</summary>
internal sealed class LockStep : WriteStep
{
    public LockStep(ObjectWrite write, SaveStatement delete, StatementText text)
        : base(write, text.Sql, StatementOutput.Rows)
    {
        Delete = delete;
        Send(text.Parameters, write.Original);
    }

    public SaveStatement Delete { get; }

    /// <summary>A stale version or a row policy leaves it without a row.</summary>
    public bool IsHeld { get; private set; }

    public override void End(long rows) => IsHeld = rows == 1;
}
