using System.Diagnostics.CodeAnalysis;

namespace BusinessDb;

/// <summary>Implements a partial method that returns business objects or single values.</summary>
/// <param name="sql">A statement that returns rows. Its parameters name arguments, then the instance's fields.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class QuerySqlAttribute([StringSyntax("sql")] string sql) : Attribute
{
    /// <summary>The statement, as written.</summary>
    public string Sql { get; } = sql;
}

/// <summary>Implements a partial method that runs a statement and may return the number of rows touched.</summary>
/// <param name="sql">One statement. Its parameters name arguments, then the instance's fields.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class ExecuteSqlAttribute([StringSyntax("sql")] string sql) : Attribute
{
    /// <summary>The statement, as written.</summary>
    public string Sql { get; } = sql;
}

/// <summary>Implements a static partial method that inserts a row and fetches its object in one transaction.</summary>
/// <param name="sql">A statement that returns the key columns. Its parameters name the arguments.</param>
[AttributeUsage(AttributeTargets.Method)]
public sealed class CreateSqlAttribute([StringSyntax("sql")] string sql) : Attribute
{
    /// <summary>The statement, as written.</summary>
    public string Sql { get; } = sql;
}
