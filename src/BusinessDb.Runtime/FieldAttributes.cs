using System.Diagnostics.CodeAnalysis;

namespace BusinessDb;

/// <summary>The field may be set, and a <c>[StoreSql]</c> stores it.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class UpdatableAttribute : Attribute;

/// <summary>
/// The field is the version of a table's row: a <see cref="uint"/> for <c>xmin</c>, or an <see cref="int"/>,
/// <see cref="long"/> or <see cref="Guid"/> for a column of your own. It is nullable for an outer-joined row.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class RowVersionAttribute : Attribute;

/// <summary>
/// The field says whose row this is. If someone else changes it, the conflict is
/// <see cref="ConflictKind.Replaced"/> and does not merge.
/// </summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ContextAttribute : Attribute;

/// <summary>The <see cref="ChildList{T}"/> holds the object's children, which are fetched and saved with it.</summary>
/// <param name="sql">A query for the children. Its parameters name the parent's key.</param>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ChildSqlAttribute([StringSyntax("sql")] string sql) : Attribute
{
    /// <summary>The statement, as written.</summary>
    public string Sql { get; } = sql;
}

/// <summary>The field holds the key of a child's parent. Several are declared in the order of that key.</summary>
[AttributeUsage(AttributeTargets.Property)]
public sealed class ParentKeyAttribute : Attribute;
