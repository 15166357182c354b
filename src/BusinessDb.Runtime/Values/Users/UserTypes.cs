using System.Collections.Concurrent;
using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using System.Text.Json.Serialization;
using BusinessDb.Values;
using BusinessDb.Values.Users;

namespace BusinessDb.CompilerServices;

/// <summary>Builds the maps of the user's own types, and knows them where only a value is at hand. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public static class UserTypes
{
    private static readonly ConcurrentDictionary<Type, Registration> Registered = new();

    /// <summary>The map of a type that holds nothing but its <c>Value</c>.</summary>
    public static ScalarMap<T> Wrapper<T, TColumn>(
        ValueMap<TColumn> column, Func<T, TColumn> unwrap, Func<TColumn, T> wrap, bool hasSetter) =>
        new WrapperMap<T, TColumn>(column, unwrap, wrap, hasSetter);

    /// <summary>The map of a type that has a converter.</summary>
    public static ScalarMap<T> Converted<T, TColumn, TConverter>(ValueMap<TColumn> column)
        where TConverter : IColumnConverter<T, TColumn> => new ConverterMap<T, TColumn, TConverter>(column);

    /// <summary>The map of a <c>[JsonColumn]</c> that names no context.</summary>
    [RequiresUnreferencedCode(JsonText.NeedsReflection)]
    [RequiresDynamicCode(JsonText.NeedsReflection)]
    public static ScalarMap<T> Json<T>(string sqlType, bool isNullable) =>
        JsonMap<T>.Of(sqlType, isNullable, JsonText.Contract<T>);

    /// <summary>The map of a <c>[JsonColumn]</c> with a context. A <c>JsonElement</c> or <c>JsonNode</c> needs none.</summary>
    public static ScalarMap<T> Json<T>(string sqlType, bool isNullable, JsonSerializerContext? context) =>
        JsonMap<T>.Of(sqlType, isNullable, () => JsonText.Contract<T>(context));

    /// <summary>Marks a new map as that of a type which would need no conversion.</summary>
    public static ScalarMap<T> BuiltIn<T>(ScalarMap<T> converted)
    {
        ArgumentNullException.ThrowIfNull(converted);
        converted.UserType!.IsBuiltIn = true;
        return converted;
    }

    /// <summary>Makes a type known to the holes of queries, which no generator sees.</summary>
    /// <param name="converter">The assembly's converter for the type, or null for a wrapper.</param>
    /// <param name="map">Builds its map.</param>
    public static void Register<T>(Type? converter, Func<ScalarMap<T>> map)
    {
        ArgumentNullException.ThrowIfNull(map);
        var added = new Registration(converter, new(() => map().UserType!));
        Registered.AddOrUpdate(typeof(T), added, (_, known) =>
            converter is null || converter == known.Converter ? known
            : known.Converter is null ? added
            : new(typeof(UserTypes), new(() => throw new ValueException(
                $"two assemblies have converters of their own for {TypeNames.Of(typeof(T))}. Convert the value first."))));
    }

    internal static bool Knows(Type type) => Registered.ContainsKey(type);

    internal static IUserType? Find(Type type) => Registered.GetValueOrDefault(type)?.User.Value;

    private sealed record Registration(Type? Converter, Lazy<IUserType> User);
}
