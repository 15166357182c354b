using System.Diagnostics.CodeAnalysis;

namespace BusinessDb;

/// <summary>Makes a partial class a business object, and says how to fetch one.</summary>
/// <param name="sql">A query that returns one row. The fields that its parameters name are the key.</param>
[AttributeUsage(AttributeTargets.Class, Inherited = false)]
public sealed class FetchSqlAttribute([StringSyntax("sql")] string sql) : Attribute
{
    /// <summary>The statement, as written.</summary>
    public string Sql { get; } = sql;
}

/// <summary>One statement of a save. The statements run in source order, in one transaction.</summary>
/// <param name="sql">A write that checks a <c>[RowVersion]</c>, or a <c>SELECT</c> that refreshes fields.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true, Inherited = false)]
public sealed class StoreSqlAttribute([StringSyntax("sql")] string sql) : Attribute
{
    /// <summary>The statement, as written.</summary>
    public string Sql { get; } = sql;

    /// <summary>The statement checks no version and may touch any number of rows.</summary>
    public bool Unchecked { get; set; }

    /// <summary>The check is in a function, trigger or <c>WITH</c>; you promise that it gives no row when stale.</summary>
    public bool SelfChecked { get; set; }

    /// <summary>Skips the statement when none of its updatable fields changed. Meant for a shared parent row.</summary>
    public bool OnlyWhenChanged { get; set; }

    /// <summary>Writes every assignment, also those of the fields that were not edited.</summary>
    public bool AllColumns { get; set; }
}

/// <summary>One statement that inserts a new object, which gives the class <c>New</c> and <c>IsNew</c>.</summary>
/// <param name="sql">A write of exactly one row. It may use what an earlier one returned.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true, Inherited = false)]
public sealed class InsertSqlAttribute([StringSyntax("sql")] string sql) : Attribute
{
    /// <summary>The statement, as written.</summary>
    public string Sql { get; } = sql;
}

/// <summary>One statement of a delete, checked like those of a save.</summary>
/// <param name="sql">A write that checks a <c>[RowVersion]</c>.</param>
[AttributeUsage(AttributeTargets.Class, AllowMultiple = true, Inherited = false)]
public sealed class DeleteSqlAttribute([StringSyntax("sql")] string sql) : Attribute
{
    /// <summary>The statement, as written.</summary>
    public string Sql { get; } = sql;

    /// <inheritdoc cref="StoreSqlAttribute.Unchecked"/>
    public bool Unchecked { get; set; }

    /// <inheritdoc cref="StoreSqlAttribute.SelfChecked"/>
    public bool SelfChecked { get; set; }
}
