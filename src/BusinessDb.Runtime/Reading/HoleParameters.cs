using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using BusinessDb.CompilerServices;
using BusinessDb.Values;
using Npgsql;
using Npgsql.NameTranslation;
using NpgsqlTypes;

namespace BusinessDb.Reading;

/// <summary>Sends the holes of an interpolated query, whose types no generator has seen.</summary>
internal static class HoleParameters
{
    public static NpgsqlParameter For<T>(T value, BusinessClass? owner)
    {
        var type = value?.GetType() ?? Nullable.GetUnderlyingType(typeof(T)) ?? typeof(T);
        if (UserHoles.For(value, type, owner) is { } converted)
        {
            return converted;
        }

        var element = ElementTypeOf(type);
        if (element.IsEnum || type == typeof(uint))
        {
            // The class says whether this enum is a label or a number, and whether a uint is an xid.
            var fields = (owner?.Fields ?? []).OrderBy(field => field.IsRowVersion);
            if (fields.FirstOrDefault(field => WithoutNull(field.ValueType) == type) is { } same)
            {
                return same.ParameterOf(value);
            }

            if (element.IsEnum)
            {
                return Enums(value, fields.FirstOrDefault(field => WithoutNull(field.ValueType) == element));
            }
        }

        return value switch
        {
            null when type == typeof(object) => SqlType.Unknown.Null(),
            DateTime time => Send(ValueMap.Struct<DateTime>(null), time),
            DateTimeOffset instant => new NpgsqlParameter<DateTimeOffset> { TypedValue = instant.ToUniversalTime() },
            NpgsqlRange<DateTime> range => Send(ValueMap.Struct<NpgsqlRange<DateTime>>(null), range),
            NpgsqlRange<DateTimeOffset> range => Send(ValueMap.Struct<NpgsqlRange<DateTimeOffset>>("tstzrange"), range),
            IEnumerable<DateTime> times => Send(ValueMap.Struct<DateTime>(null).Array(), [.. times]),
            IEnumerable<DateTimeOffset> instants => Send(ValueMap.Struct<DateTimeOffset>("timestamptz").Array(), [.. instants]),
            sbyte or ushort or uint => new NpgsqlParameter<long> { TypedValue = ((IConvertible)value).ToInt64(null) },
            ulong number => new NpgsqlParameter<decimal> { TypedValue = number },
            null when type == typeof(sbyte) || type == typeof(ushort) || type == typeof(uint) || type == typeof(ulong) =>
                new NpgsqlParameter<long?>(),
            not null when type != WithoutNull(typeof(T)) => new NpgsqlParameter { Value = value },
            _ => new NpgsqlParameter<T> { TypedValue = value },
        };
    }

    private static NpgsqlParameter Send<T>(ValueMap<T> map, T value) => map.Write(value, ColumnType.Other);

    private static Type WithoutNull(Type type) => Nullable.GetUnderlyingType(type) ?? type;

    private static Type ElementTypeOf(Type type) => WithoutNull(type switch
    {
        { IsArray: true } => type.GetElementType()!,
        { GenericTypeArguments: [var element] } when type.IsAssignableTo(typeof(IEnumerable)) => element,
        _ => type,
    });

    /// <summary>One enum value or many, as a literal whose type the server takes from the column.</summary>
    private static NpgsqlParameter Enums(object? value, BusinessField? field) => value switch
    {
        IEnumerable many => UntypedLabels.Map.WriteElements(
            [.. many.Cast<Enum?>().Select(one => one is null ? default : new Element<string>(Text(one, field)))],
            ColumnType.Other,
            multirange: null),
        Enum one => SqlType.Unknown.Parameter(Text(one, field)),
        _ => SqlType.Unknown.Null(),
    };

    [UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "Trimming keeps all fields of an enum.")]
    private static string Text(Enum value, BusinessField? field)
    {
        if (field is not null)
        {
            return FormattableString.Invariant($"{field.ParameterOf(value).Value}");
        }

        var member = value.GetType().GetField(value.ToString(), BindingFlags.Public | BindingFlags.Static)
            ?? throw new ValueException($"it is no member of {value.GetType().Name}. For its number, cast it to int.");
        return member.GetCustomAttribute<PgNameAttribute>()?.PgName
            ?? NpgsqlSnakeCaseNameTranslator.ConvertToSnakeCase(member.Name, System.Globalization.CultureInfo.InvariantCulture);
    }
}
