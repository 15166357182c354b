using System.ComponentModel;

namespace BusinessDb.CompilerServices;

/// <summary>One <c>[InsertSql]</c>. For generated code.</summary>
/// <param name="sql">The statement, with <c>$n</c> parameters.</param>
/// <param name="parameters">The fields to send, in <c>$n</c> order.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class InsertStatement(string sql, BusinessField[] parameters)
{
    /// <summary>Whether it has a result set.</summary>
    public StatementOutput Output { get; init; }

    /// <summary>The last part of its target's name, if it is a top-level <c>INSERT</c>.</summary>
    public string? Table { get; init; }

    /// <summary>It may update a row that exists instead.</summary>
    public bool IsUpsert { get; init; }

    internal string Sql => sql;

    internal BusinessField[] Parameters => parameters;
}
