using System.Data;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>
/// Npgsql reads the catalog of types once for a pool, and cannot read or send a type that is newer, such as the enum of a
/// migration or of a new tenant. So it is told to read it again at each sign that it is behind.
/// </summary>
internal static class KnownTypes
{
    /// <summary>Notes a column of a type that Npgsql does not know.</summary>
    /// <returns>Whether the result has one.</returns>
    public static bool NoteIfUnknown(this Lease lease, NpgsqlDataReader reader)
    {
        for (var i = 0; !reader.IsClosed && i < reader.FieldCount; i++)
        {
            if (reader.GetPostgresType(i).OID != reader.GetDataTypeOID(i))
            {
                return lease.AreTypesBehind = true;
            }
        }

        return false;
    }

    /// <summary>Reads the catalog if it is behind. In an aborted transaction that fails, and is left for later.</summary>
    public static async ValueTask CatchUpOnTypesAsync(this Lease lease)
    {
        if (lease is { AreTypesBehind: true, IsInterrupted: false, Connection.FullState: ConnectionState.Open })
        {
            var reload = lease.Connection.ReloadTypesAsync();
            await reload.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            lease.AreTypesBehind = !reload.IsCompletedSuccessfully;

            // A prepared statement would remember that its column's type was unknown.
            Preparation.RenewAll();
        }
    }
}
