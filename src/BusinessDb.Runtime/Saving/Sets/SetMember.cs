using Npgsql;

namespace BusinessDb.Saving.Sets;

/// <summary>An object in a set, with the parameters that its own statement would have.</summary>
internal readonly record struct SetMember(ObjectWrite Write, NpgsqlParameter[] Parameters)
{
    /// <summary>Bounds the memory of a very large save, and keeps each round trip well within the command timeout.</summary>
    public const int MostPerSet = 5000;

    public static SetMember Of(ObjectWrite write, BusinessField[] fields, BusinessObject row)
    {
        var parameters = new NpgsqlParameter[fields.Length];
        for (var i = 0; i < parameters.Length; i++)
        {
            parameters[i] = fields[i].ParameterFrom(row);
        }

        return new(write, parameters);
    }
}
