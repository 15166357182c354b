using System.Data;
using System.Runtime.CompilerServices;
using BusinessDb.CompilerServices;
using Dapper;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>A statement that needs nothing sent ahead of it, and so no batch.</summary>
internal readonly struct LoneStatement(Lease lease, SqlCall call) : SqlMapper.IDynamicParameters
{
    /// <summary>
    /// A fetch by key is so small that Dapper would show in its time. And Dapper's reader path can reach its IL emitter,
    /// which the AOT compiler warns of.
    /// </summary>
    public static bool IsForDapper(SqlCall call) => RuntimeFeature.IsDynamicCodeSupported && call.KeyOf is null;

    public Task<NpgsqlDataReader> ExecuteAsync(CancellationToken cancellation)
    {
        // Dapper would open it again, outside its transaction.
        lease.ThrowIfLost();

        // The AOT compiler drops the branch only if it sees the property here.
        if (RuntimeFeature.IsDynamicCodeSupported && IsForDapper(call))
        {
            return ThroughDapperAsync(cancellation);
        }

        var command = new NpgsqlCommand(cmdText: null, lease.Connection);
        Fill(command);
        return command.ExecuteReaderAsync(cancellation);
    }

    void SqlMapper.IDynamicParameters.AddParameters(IDbCommand command, SqlMapper.Identity identity) => Fill(command);

    private async Task<NpgsqlDataReader> ThroughDapperAsync(CancellationToken cancellation)
    {
        // Dapper is not shown the text. It would rewrite a "?name?" even inside a literal, and cache each text for good.
        var command = new CommandDefinition(
            nameof(LoneStatement), this, commandType: CommandType.Text, cancellationToken: cancellation);
        var reader = await lease.Connection.ExecuteReaderAsync(command).ConfigureAwait(false);
        return (NpgsqlDataReader)((reader as IWrappedDataReader)?.Reader ?? reader);
    }

    private void Fill(IDbCommand command)
    {
        command.CommandText = Preparation.TextOf(call.Sql, lease);
        call.AddParametersTo(command);
        lease.Start(command);
    }
}
