using BusinessDb.Values;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Saving.Sets;

/// <summary>
/// Gathers one parameter of many objects into an array. It starts from the very parameters that single statements would
/// send, so a converter, a padded text or a value that is sent as it was read means the same in a set.
/// </summary>
internal abstract class SetColumn(NpgsqlParameter example)
{
    private readonly NpgsqlDbType _type = example.NpgsqlDbType;

    protected SqlType ArrayType { get; } = SqlType.Of(example).ArrayType;

    /// <summary>
    /// A column for parameters like this one. There is none for an array, since <c>unnest</c> would flatten it, nor for a
    /// label, whose type only its place in the statement tells.
    /// </summary>
    public static SetColumn? For(NpgsqlParameter example) => example switch
    {
        { NpgsqlDbType: NpgsqlDbType.Unknown } => null,
        NpgsqlParameter<int> => new Structs<int>(example),
        NpgsqlParameter<uint> => new Structs<uint>(example),
        NpgsqlParameter<long> => new Structs<long>(example),
        NpgsqlParameter<short> => new Structs<short>(example),
        NpgsqlParameter<bool> => new Structs<bool>(example),
        NpgsqlParameter<decimal> => new Structs<decimal>(example),
        NpgsqlParameter<double> => new Structs<double>(example),
        NpgsqlParameter<float> => new Structs<float>(example),
        NpgsqlParameter<Guid> => new Structs<Guid>(example),
        NpgsqlParameter<DateOnly> => new Structs<DateOnly>(example),
        NpgsqlParameter<TimeOnly> => new Structs<TimeOnly>(example),
        NpgsqlParameter<DateTime> => new Structs<DateTime>(example),
        NpgsqlParameter<DateTimeOffset> => new Structs<DateTimeOffset>(example),
        NpgsqlParameter<TimeSpan> => new Structs<TimeSpan>(example),
        NpgsqlParameter<NpgsqlInterval> => new Structs<NpgsqlInterval>(example),
        NpgsqlParameter<string> => new Classes<string>(example),
        NpgsqlParameter<byte[]> { NpgsqlDbType: NpgsqlDbType.Bytea } => new Classes<byte[]>(example),
        _ => null,
    };

    public static bool IsNull(NpgsqlParameter parameter) =>
        parameter.GetType() == typeof(NpgsqlParameter) && parameter.Value is DBNull;

    public bool Takes(NpgsqlParameter parameter) =>
        IsNull(parameter) || (parameter.GetType() == example.GetType() && parameter.NpgsqlDbType == _type);

    /// <summary>The array of the members' parameters at one position.</summary>
    public abstract NpgsqlParameter Gather(List<SetMember> members, int position);

    private sealed class Structs<T>(NpgsqlParameter example) : SetColumn(example)
        where T : struct
    {
        public override NpgsqlParameter Gather(List<SetMember> members, int position) => ArrayType.Parameter(
            members.Select(member => (member.Parameters[position] as NpgsqlParameter<T>)?.TypedValue).ToArray());
    }

    private sealed class Classes<T>(NpgsqlParameter example) : SetColumn(example)
        where T : class
    {
        public override NpgsqlParameter Gather(List<SetMember> members, int position) => ArrayType.Parameter(
            members.Select(member => (member.Parameters[position] as NpgsqlParameter<T>)?.TypedValue).ToArray());
    }
}
