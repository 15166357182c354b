using System.Diagnostics;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Values;
using Npgsql;

namespace BusinessDb.Reading;

/// <summary>A result that is read at the pace of a consumer who may leave early or end the transaction under it.</summary>
internal sealed class RowStream<T>(BusinessDatabase db, SqlCall call, IRowSource<T> rows, Activity? activity) : IAsyncDisposable
{
    private Lease? _lease;
    private NpgsqlDataReader? _reader;
    private ResultColumns? _columns;
    private bool _mayCancel;

    public T Current { get; private set; } = default!;

    public async ValueTask<bool> MoveNextAsync(CancellationToken cancellation)
    {
        try
        {
            _lease ??= await Queries.LeaseAsync(db, call, cancellation).ConfigureAwait(false);
            _lease.Resume();
            _lease.ThrowIfInterrupted();
            if (_reader is null)
            {
                // Once the reader is open, a borrowed connection can no longer be asked.
                _mayCancel = !await _lease.FindIfInTransactionAsync().ConfigureAwait(false);
                _reader = await _lease.OpenAsync(call, cancellation).ConfigureAwait(false);
            }

            if (_columns is null)
            {
                _columns = rows.Bind(_reader, call.Caller);
                await Currency.CheckAsideAsync(_lease, _columns, cancellation).ConfigureAwait(false);
            }

            if (!await _reader.ReadAsync(cancellation).ConfigureAwait(false))
            {
                _mayCancel = false;
                await _lease.FinishAsync(_reader, call, cancellation).ConfigureAwait(false);
                return false;
            }

            Current = rows.Read(_reader, _columns, db);
            _lease.Park();
            return true;
        }
        catch (FieldMappingException error) when (_reader is not null)
        {
            activity.Fails(error);
            _lease!.NoteIfUnknown(_reader);
            throw;
        }
        catch (Exception error) when (activity.Fails(error))
        {
            throw;
        }
    }

    public async ValueTask DisposeAsync()
    {
        if (_lease is null)
        {
            return;
        }

        try
        {
            await using var leased = _lease.ConfigureAwait(false);
            _lease.Resume();

            // A transaction that ended under the stream has closed its reader, which may serve another command by now.
            if (_reader is not null && !_lease.WasLeftParked)
            {
                await using var opened = _reader.ConfigureAwait(false);
                if (_mayCancel && !_reader.IsClosed)
                {
                    await _lease.AbandonAsync(_reader, call).ConfigureAwait(false);
                }
            }
        }
        catch (Exception error) when (activity.Fails(error))
        {
            throw;
        }
    }
}
