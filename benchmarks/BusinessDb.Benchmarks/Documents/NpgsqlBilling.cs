using System.Data;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Benchmarks.Documents;

/// <summary>
/// The baseline: one batch for each piece of work, and for a save a commit. Its reads take no common snapshot, and its writes
/// read nothing back but keys and versions.
/// </summary>
internal sealed class NpgsqlBilling(string connectionString) : Billing
{
    private readonly NpgsqlDataSource _pool = NpgsqlDataSource.Create(connectionString);
    private PlainInvoice _loaded = null!;

    public override async Task<int> FetchAsync(int id) => (await ByKeyAsync(id)).Total();

    public override async Task<int> QueryAsync(int count) => (await ReadAsync(
        "SELECT *, xmin FROM invoice WHERE id <= $1", "SELECT *, xmin FROM line WHERE invoice_id <= $1 ORDER BY id", count))
        .Values.Sum(invoice => invoice.Total());

    public override async Task LoadAsync(int id) => _loaded = await ByKeyAsync(id);

    public override async Task EditAndSaveAsync()
    {
        var (edited, removed) = (_loaded.Lines[0], _loaded.Lines[^1]);
        var added = _loaded.Lines[^1] = new() { InvoiceId = _loaded.Id, Text = "Tea", Cents = 250 };
        edited.Cents++;
        await using var connection = await _pool.OpenConnectionAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        await using var batch = new NpgsqlBatch(connection)
        {
            BatchCommands =
            {
                new("UPDATE invoice SET note = note WHERE id = $1 AND xmin = $2 RETURNING id, xmin")
                {
                    Parameters = { Typed(_loaded.Id), Xid(_loaded.Xmin) },
                },
                new("DELETE FROM line WHERE id = $1 AND xmin = $2 RETURNING id, xmin")
                {
                    Parameters = { Typed(removed.Id), Xid(removed.Xmin) },
                },
                new("UPDATE line SET cents = $1 WHERE id = $2 AND xmin = $3 RETURNING id, xmin")
                {
                    Parameters = { Typed(edited.Cents), Typed(edited.Id), Xid(edited.Xmin) },
                },
                new("INSERT INTO line (invoice_id, text, cents) VALUES ($1, $2, $3) RETURNING id, xmin")
                {
                    Parameters = { Typed(added.InvoiceId), Typed(added.Text), Typed(added.Cents) },
                },
            },
        };
        await using (var reader = await batch.ExecuteReaderAsync())
        {
            (_, _loaded.Xmin) = await WrittenAsync(reader);
            await WrittenAsync(reader);
            (_, edited.Xmin) = await WrittenAsync(reader);
            (added.Id, added.Xmin) = await WrittenAsync(reader);
        }

        await transaction.CommitAsync();
    }

    public override async Task<long> InsertAsync(int count)
    {
        var payments = PlainPayment.Many(count);
        await using var batch = _pool.CreateBatch();
        foreach (var payment in payments)
        {
            batch.BatchCommands.Add(new("INSERT INTO payment (customer, text, cents) VALUES ($1, $2, $3) RETURNING id, xmin")
            {
                Parameters = { Typed(payment.Customer), Typed(payment.Text), Typed(payment.Cents) },
            });
        }

        await using var reader = await batch.ExecuteReaderAsync();
        foreach (var payment in payments)
        {
            (payment.Id, payment.Xmin) = await WrittenAsync(reader);
        }

        return payments.Sum(payment => (long)payment.Id);
    }

    public override ValueTask DisposeAsync() => _pool.DisposeAsync();

    private static NpgsqlParameter<T> Typed<T>(T value) => new() { TypedValue = value };

    private static NpgsqlParameter<uint> Xid(uint value) => new() { TypedValue = value, NpgsqlDbType = NpgsqlDbType.Xid };

    private static async ValueTask<(int Id, uint Xmin)> WrittenAsync(NpgsqlDataReader reader)
    {
        var row = await reader.ReadAsync()
            ? (reader.GetInt32(0), reader.GetFieldValue<uint>(1))
            : throw new DBConcurrencyException();
        await reader.NextResultAsync();
        return row;
    }

    private async Task<PlainInvoice> ByKeyAsync(int id) => (await ReadAsync(
        "SELECT *, xmin FROM invoice WHERE id = $1", "SELECT *, xmin FROM line WHERE invoice_id = $1 ORDER BY id", id))[id];

    private async Task<Dictionary<int, PlainInvoice>> ReadAsync(string invoices, string lines, int argument)
    {
        await using var connection = await _pool.OpenConnectionAsync();
        await using var batch = new NpgsqlBatch(connection)
        {
            BatchCommands =
            {
                new(invoices) { Parameters = { Typed(argument) } },
                new(lines) { Parameters = { Typed(argument) } },
            },
        };
        await using var reader = await batch.ExecuteReaderAsync();
        var found = new Dictionary<int, PlainInvoice>();
        while (await reader.ReadAsync())
        {
            var invoice = new PlainInvoice
            {
                Id = reader.GetInt32(0),
                Customer = reader.GetInt32(1),
                Note = reader.IsDBNull(2) ? null : reader.GetString(2),
                Xmin = reader.GetFieldValue<uint>(3),
            };
            found.Add(invoice.Id, invoice);
        }

        await reader.NextResultAsync();
        while (await reader.ReadAsync())
        {
            var line = new PlainLine
            {
                Id = reader.GetInt32(0),
                InvoiceId = reader.GetInt32(1),
                Text = reader.GetString(2),
                Cents = reader.GetInt32(3),
                Xmin = reader.GetFieldValue<uint>(4),
            };
            found[line.InvoiceId].Lines.Add(line);
        }

        return found;
    }
}
