using System.Text.Json.Serialization;

namespace BusinessDb;

/// <summary>Says how a type of your own is stored. Neither method ever sees NULL, and each undoes the other.</summary>
/// <typeparam name="TValue">Your type.</typeparam>
/// <typeparam name="TColumn">A supported type, which is what the database gets.</typeparam>
public interface IColumnConverter<TValue, TColumn>
{
    /// <summary>Gives the form in which a value is stored and compared.</summary>
    static abstract TColumn ToColumn(TValue value);

    /// <summary>Makes the value that a column holds. It may throw to refuse one.</summary>
    static abstract TValue FromColumn(TColumn column);
}

/// <summary>
/// Applies an <see cref="IColumnConverter{TValue, TColumn}"/> to one property, argument or result. On an assembly it serves
/// every use of its type there and in the projects that reference it, but never changes a built-in type.
/// </summary>
/// <typeparam name="TConverter">The converter.</typeparam>
[AttributeUsage(
    AttributeTargets.Assembly | AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter
    | AttributeTargets.ReturnValue,
    AllowMultiple = true)]
public sealed class ColumnConverterAttribute<TConverter> : Attribute;

/// <summary>
/// Stores a value as JSON: as <c>jsonb</c>, unless its <c>TypeName</c> says <c>json</c>. An edit changes only what it must,
/// so members that the type does not know stay.
/// </summary>
[AttributeUsage(AttributeTargets.Property | AttributeTargets.Field | AttributeTargets.Parameter | AttributeTargets.ReturnValue)]
public sealed class JsonColumnAttribute : Attribute
{
    /// <summary>Serializes by reflection. Members are written under their C# names, and read in any letter case.</summary>
    public JsonColumnAttribute()
    {
    }

    /// <summary>Serializes with a context's settings. This is the form for trimming and Native AOT.</summary>
    /// <param name="context">A <see cref="JsonSerializerContext"/> that lists the type.</param>
    public JsonColumnAttribute(Type context) => Context = context;

    /// <summary>The context, if one was named.</summary>
    public Type? Context { get; }
}
