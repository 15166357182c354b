using System.ComponentModel;
using BusinessDb.Objects.Documents;

namespace BusinessDb.CompilerServices;

/// <summary>One <c>[ChildSql]</c> of a class. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class ChildRelation
{
    private protected ChildRelation(int index, string name, string sql, BusinessField[] parameters)
    {
        Index = index;
        Name = name;
        Sql = sql;
        Parameters = parameters;
    }

    /// <summary>Its property is not public, so a client may not change it.</summary>
    public bool IsHidden { get; init; }

    internal int Index { get; }

    /// <summary>The property's name.</summary>
    internal string Name { get; }

    internal string Sql { get; }

    /// <summary>The parent's fields to send, in <c>$n</c> order.</summary>
    internal BusinessField[] Parameters { get; }

    internal abstract BusinessClass Child { get; }

    /// <summary>Makes the typed list that the user sees.</summary>
    internal abstract object Wrap(Children children);
}

/// <summary>A <c>[ChildSql]</c> whose children are <typeparamref name="T"/>. For generated code.</summary>
/// <param name="index">Its place among the lists of its class.</param>
/// <param name="name">The property's name.</param>
/// <param name="sql">The query, with <c>$n</c> parameters.</param>
/// <param name="parameters">The parent's fields to send, in <c>$n</c> order.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ChildRelation<T>(int index, string name, string sql, BusinessField[] parameters)
    : ChildRelation(index, name, sql, parameters)
    where T : BusinessObject, IBusinessObject<T>
{
    internal override BusinessClass Child => T.Class;

    internal override object Wrap(Children children) => new ChildList<T>(children);
}
