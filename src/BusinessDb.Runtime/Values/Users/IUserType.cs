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

    /// <summary>A struct's default that has no column form, as a new object holds until the server gives it a key.</summary>
    bool IsUnset(object value);

    object ToColumn(object value);

    object FromColumn(object column);

    NpgsqlParameter Parameter(object? value);

    NpgsqlParameter ArrayParameter(Array? values);
}

internal static class ColumnForms
{
    /// <summary>A value or an array in built-in types alone. One that does not convert stays, or is null if unset.</summary>
    public static object? ColumnFormOf(this IUserType? user, object? value)
    {
        try
        {
            return value switch
            {
                _ when user is null || value is null => value,
                Array many when !user.Type.IsInstanceOfType(value) => many.Cast<object?>().Select(user.ColumnFormOf).ToArray(),
                _ => user.Inner.ColumnFormOf(user.ToColumn(value)),
            };
        }
        catch (ValueException)
        {
            // A message about an object must not fail over its values.
            return user!.IsUnset(value!) ? null : value;
        }
    }
}
