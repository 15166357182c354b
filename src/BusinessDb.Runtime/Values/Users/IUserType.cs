using System.Text.Json.Serialization.Metadata;
using Npgsql;

namespace BusinessDb.Values.Users;

internal enum UserKind
{
    Wrapper,
    Converter,
    Json,
}

/// <summary>A type that travels in another form, for the code that has its values boxed: text, JSON and holes.</summary>
internal interface IUserType
{
    UserKind Kind { get; }

    bool IsBuiltIn { set; }

    Type Type { get; }

    Type ColumnType { get; }

    /// <summary>What <see cref="ColumnType"/> is, or is an array of, if that is one of the user's in turn.</summary>
    IUserType? Inner { get; }

    /// <summary>How a JSON column is serialized.</summary>
    JsonTypeInfo? Json => null;

    object ToColumn(object value);

    object FromColumn(object column);

    NpgsqlParameter Parameter(object? value);

    NpgsqlParameter ArrayParameter(Array? values);
}

internal static class ColumnForms
{
    /// <summary>A value, or an array of them, in built-in types alone.</summary>
    public static object? ColumnFormOf(this IUserType? user, object? value) => value switch
    {
        _ when user is null || value is null => value,
        Array values when !user.Type.IsInstanceOfType(value) => values.Cast<object?>().Select(user.ColumnFormOf).ToArray(),
        _ => user.Inner.ColumnFormOf(user.ToColumn(value)),
    };
}
