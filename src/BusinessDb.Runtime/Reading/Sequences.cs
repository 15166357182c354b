using System.Collections;
using System.Collections.Concurrent;
using System.Diagnostics.CodeAnalysis;
using BusinessDb.CompilerServices;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Reading;

/// <summary>
/// Sends a hole that is any <c>IEnumerable&lt;T&gt;</c> as a <c>T[]</c>, unless its type has a meaning already.
/// </summary>
internal static class Sequences
{
    private static readonly ConcurrentDictionary<Type, Type?> Elements = [];

    /// <summary>The parameter for any hole, be it a sequence or not.</summary>
    public static NpgsqlParameter ParameterFor<T>(T value, BusinessClass? owner)
    {
        if (value is null && ElementOf(Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T)) is { } element)
        {
            // Typed like an array, so that "{ids} IS NULL" works.
            var empty = HoleParameters.For<object>(NewArray(Widened(element) ?? element, 0), owner);
            return new NpgsqlParameter { Value = DBNull.Value, DataTypeName = empty.DataTypeName };
        }

        return ToArray(value) is { } array ? HoleParameters.For<object>(array, owner) : HoleParameters.For(value, owner);
    }

    /// <summary>Null for a value that is sent as it is.</summary>
    public static Array? ToArray<T>(T value)
    {
        if (value is string || value is not IEnumerable sequence || ElementOf(value.GetType()) is not { } element)
        {
            return null;
        }

        var items = sequence as IList ?? sequence.Cast<object?>().ToList();
        if (Widened(element) is { } wider)
        {
            items = items.Cast<IConvertible?>().Select(item => item?.ToType(Nullable.GetUnderlyingType(wider)!, null)).ToList();
            element = wider;
        }

        var array = NewArray(element, items.Count);
        items.CopyTo(array, 0);
        return array;
    }

    // PostgreSQL has none of these integers, and a byte[] would be a bytea.
    private static Type? Widened(Type element) => (Nullable.GetUnderlyingType(element) ?? element) is { IsEnum: false } type
        ? Type.GetTypeCode(type) switch
        {
            TypeCode.Byte or TypeCode.SByte => typeof(short?),
            TypeCode.UInt16 => typeof(int?),
            TypeCode.UInt32 => typeof(long?),
            TypeCode.UInt64 => typeof(decimal?),
            _ => null,
        }
        : null;

    private static Type? ElementOf(Type type) => Elements.GetOrAdd(type, FindElement);

    [UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "IEnumerable<T> is in use, so a type keeps it.")]
    private static Type? FindElement(Type type) =>
        Array.FindAll([type, .. type.GetInterfaces()], each => Is(each, typeof(IEnumerable<>)))
            is [{ GenericTypeArguments: [var element] }]
        && !HasMeaning(type, element)
            ? element
            : null;

    private static bool HasMeaning(Type type, Type element) =>
        type.IsArray || type == typeof(string) || type == typeof(ArraySegment<byte>)
        || UserHoles.HasColumnForm(type)
        || type.Namespace == typeof(NpgsqlPolygon).Namespace
        // A multirange, an hstore, and a tree such as a JsonArray or a geometry.
        || (Is(type, typeof(List<>)) && Is(element, typeof(NpgsqlRange<>)))
        || Is(element, typeof(KeyValuePair<,>))
        || (element != typeof(object) && type.IsAssignableTo(element));

    private static bool Is(Type type, Type definition) => type.IsGenericType && type.GetGenericTypeDefinition() == definition;

    [UnconditionalSuppressMessage(
        "AOT", "IL3050", Justification = "Whatever can send a type as an array's element has had that array compiled.")]
    private static Array NewArray(Type element, int length) => Array.CreateInstance(element, length);
}
