using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>A value in a fragment. It becomes a parameter anew for each query, whose class may say how to send it.</summary>
internal abstract class Hole
{
    /// <summary>Takes a sequence's elements as they are now: it may change later, or allow only one enumeration.</summary>
    public static Hole Of<T>(T value) => (value is Array array ? array.Clone() : Sequences.ToArray(value)) is { } copy
        ? new Holding<object>(copy)
        : new Holding<T>(value);

    public abstract NpgsqlParameter ToParameter(BusinessClass? owner);

    private sealed class Holding<T>(T value) : Hole
    {
        public override NpgsqlParameter ToParameter(BusinessClass? owner) => Sequences.ParameterFor(value, owner);
    }
}
