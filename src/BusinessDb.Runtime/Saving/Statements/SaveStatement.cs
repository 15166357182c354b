using System.ComponentModel;
using BusinessDb.Saving.Statements;

namespace BusinessDb.CompilerServices;

/// <summary>The part that a statement plays in a save. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum StatementKind
{
    /// <summary>A write that compares a version. It must touch exactly one row.</summary>
    Checked,

    /// <summary>A <c>SELECT</c> that refreshes fields. It must return exactly one row.</summary>
    Refresh,

    /// <summary>A statement that may touch any number of rows.</summary>
    Unchecked,
}

/// <summary>Whether a statement has a result set, as far as its text shows. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public enum StatementOutput
{
    /// <summary>It has none.</summary>
    None,

    /// <summary>It has one.</summary>
    Rows,

    /// <summary>Only the server knows, as with <c>CALL</c>.</summary>
    Unknown,
}

/// <summary>One <c>[StoreSql]</c> or <c>[DeleteSql]</c>. For generated code.</summary>
/// <param name="sql">The statement, with <c>$n</c> parameters and nothing after its last token.</param>
/// <param name="kind">Its part in the save.</param>
/// <param name="parameters">The fields to send, in <c>$n</c> order.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SaveStatement(string sql, StatementKind kind, BusinessField[] parameters)
{
    /// <summary>The versions that it checks.</summary>
    public BusinessField[] Versions { get; init; } = [];

    /// <summary>The read-only fields that it writes, versions and the key aside.</summary>
    public BusinessField[] WritesBack { get; init; } = [];

    /// <summary>It is skipped when none of its updatable fields changed.</summary>
    public bool OnlyWhenChanged { get; init; }

    /// <summary>Whether it has a result set.</summary>
    public StatementOutput Output { get; init; }

    /// <summary>The names of its result's columns, if all are certain.</summary>
    public string[]? Columns { get; init; }

    /// <summary>It is a top-level <c>INSERT</c>, <c>UPDATE</c> or <c>DELETE</c> that may stand inside a <c>WITH</c>.</summary>
    public bool IsPlainWrite { get; init; }

    /// <summary>For a checked upsert, where in its text the condition of <c>DO UPDATE</c> begins.</summary>
    public int UpsertConditionAt { get; init; }

    /// <summary>For a checked store, the last part of its target's name.</summary>
    public string? Table { get; init; }

    /// <summary>For a checked update, the pieces from which its variants are made. Without them it is sent whole.</summary>
    public UpdateParts? Parts { get; init; }

    /// <summary>
    /// For a checked delete, a query that locks its row. It is a composite format, like the pieces of an update.
    /// </summary>
    public string? Lock { get; init; }

    internal bool IsUpsert => UpsertConditionAt > 0;

    /// <summary>The statement with all its assignments.</summary>
    internal StatementText Whole => field ??= new(IsUpsert ? sql.Insert(UpsertConditionAt, Upsert.Mark(this)) : sql, parameters);

    internal StatementText? LockText => field ??= Lock is null ? null : StatementText.From(Lock, parameters);

    internal StatementKind Kind => kind;

    internal BusinessField[] Parameters => parameters;

    /// <summary>The updatable fields that it writes.</summary>
    internal BusinessField[] Stores { get; } =
        kind is StatementKind.Refresh ? [] : Array.FindAll(parameters, parameter => parameter.IsUpdatable);

    /// <summary>Whether it can stand in a <see cref="Guard"/>. Null before its first use.</summary>
    internal bool? IsGuardable { get; set; }

    /// <summary>The server has refused its brief guard.</summary>
    internal bool NeedsFullGuard { get; set; }

    /// <summary>Whether it needs no read-only field but these to find its row.</summary>
    internal bool IsFoundBy(BusinessField[] key) => Array.TrueForAll(
        parameters, field => field.IsUpdatable || field.IsRowVersion || key.Contains(field) || WritesBack.Contains(field));

    /// <summary>Whether the statement is part of a save or delete of these values (rule 4).</summary>
    internal bool Runs(BusinessObject original, BusinessObject current, bool isDelete)
    {
        if (!OnlyWhenChanged && !IsRowAbsent(original))
        {
            return true;
        }

        foreach (var field in isDelete ? [] : Stores)
        {
            if (!field.Same(original, current))
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>The row that it would write is an optional one, and was not there when the object was read.</summary>
    internal bool IsRowAbsent(BusinessObject original)
    {
        foreach (var version in Versions)
        {
            if (!version.IsNullIn(original))
            {
                return false;
            }
        }

        return Versions.Length > 0;
    }
}
