using System.Collections;
using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json.Nodes;
using BusinessDb.CompilerServices;
using BusinessDb.Values.Users;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>Sends a hole of one of the user's types, or an array of them.</summary>
internal static class UserHoles
{
    private const string OnlyWithDynamicCode = "It is reached only where code is neither trimmed away nor compiled ahead.";

    private static readonly ConcurrentDictionary<Type, PropertyInfo?> Wrappers = [];

    /// <summary>Whether a type has a column form, and so is one value though it may be a sequence.</summary>
    public static bool HasColumnForm(Type type) => UserTypes.Knows(type) || ValueOf(type) is not null;

    /// <summary>Null for a type that is not the user's.</summary>
    public static NpgsqlParameter? For(object? value, Type type, BusinessClass? owner)
    {
        var declared = type.IsArray ? type.GetElementType()! : type;
        var element = Nullable.GetUnderlyingType(declared) ?? declared;
        if (element.IsPrimitive || element == typeof(string))
        {
            return null;
        }

        if (type.IsArray && UserTypes.Find(type) is { } ofWhole)
        {
            return ofWhole.Parameter(value);
        }

        var field = FieldOf(element, owner);
        if (field is not null && !type.IsArray && !field.ValueType.IsArray)
        {
            return field.ParameterOf(value);
        }

        if ((field?.UserType ?? Registered(element) ?? Tree(element)) is { } user)
        {
            return type.IsArray ? user.ArrayParameter((Array?)value) : user.Parameter(value);
        }

        return ValueOf(element) is { } property ? Unwrapped(value, type.IsArray, property, owner) : null;
    }

    /// <summary>A field knows the TypeName and its property's converter. Where fields convert differently, none speaks.</summary>
    private static BusinessField? FieldOf(Type type, BusinessClass? owner) =>
        Array.FindAll(owner?.Fields ?? [], each => each.UserType?.Type == type) is [var first, ..] all
        && Array.TrueForAll(all, each => each.UserType!.GetType() == first.UserType!.GetType())
            ? first
            : null;

    private static IUserType? Registered(Type? type) => type is null ? null : UserTypes.Find(type) ?? Registered(type.BaseType);

    private static IUserType? Tree(Type type) => type.IsAssignableTo(typeof(JsonNode)) ? Trees.Nodes : null;

    /// <summary>The <c>Value</c> of a wrapper that no field or SQL method uses, which only reflection can find.</summary>
    private static PropertyInfo? ValueOf(Type type) =>
        RuntimeFeature.IsDynamicCodeSupported ? Wrappers.GetOrAdd(type, FindValue) : null;

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A trimmed wrapper is refused as any unknown type is.")]
    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "A trimmed wrapper is refused as any unknown type is.")]
    private static PropertyInfo? FindValue(Type type)
    {
        const BindingFlags Own = BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;
        var state = new List<FieldInfo>();
        for (var each = type; each is not null; each = each.BaseType)
        {
            state.AddRange(each.GetFields(Own));
        }

        return type.Namespace?.Split('.')[0] is not ("System" or "NpgsqlTypes")
            && state is [var only] && only.FieldType != type && type.GetConstructor([only.FieldType]) is not null
                ? Array.Find(type.GetProperties(), each => each.Name == "Value" && each.PropertyType == only.FieldType)
                : null;
    }

    [UnconditionalSuppressMessage("AOT", "IL3050", Justification = OnlyWithDynamicCode)]
    [UnconditionalSuppressMessage("Trimming", "IL2060", Justification = "The method asks nothing of its type argument.")]
    private static NpgsqlParameter Unwrapped(object? value, bool isArray, PropertyInfo property, BusinessClass? owner)
    {
        var bare = property.PropertyType;
        bare = bare.IsValueType && Nullable.GetUnderlyingType(bare) is null ? typeof(Nullable<>).MakeGenericType(bare) : bare;
        if (value is IList wrappers && isArray)
        {
            var values = Array.CreateInstance(bare, wrappers.Count);
            for (var i = 0; i < wrappers.Count; i++)
            {
                values.SetValue(wrappers[i] is { } wrapper ? property.GetValue(wrapper) : null, i);
            }

            value = values;
        }
        else if (value is not null)
        {
            value = property.GetValue(value);
        }

        var send = new Func<object, BusinessClass?, NpgsqlParameter>(HoleParameters.For).Method.GetGenericMethodDefinition();
        return (NpgsqlParameter)send.MakeGenericMethod(isArray ? bare.MakeArrayType() : bare)
            .Invoke(null, BindingFlags.DoNotWrapExceptions, binder: null, [value, owner], culture: null)!;
    }

    private static class Trees
    {
        public static readonly IUserType Nodes = UserTypes.Json<JsonNode>("jsonb", isNullable: true, context: null).UserType!;
    }
}
