using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Model;

namespace BusinessDb.Resilience.Tests.Documents.Model;

/// <summary>Makes the moves with the library, on PostgreSQL. An invoice's tag is its slot.</summary>
internal sealed class RealOffice(Bank bank, BusinessDatabase pool) : IAsyncDisposable
{
    // Spelled as a Node is. A total that is not the sum of the lines spoils the text.
    private const string Documents = """
        SELECT ARRAY(
            SELECT coalesce((
                SELECT format('#%s %s/%s [%s]', tag, days, discount, text) || CASE total WHEN sum THEN '' ELSE ' wrong total' END
                FROM invoice, LATERAL (
                    SELECT string_agg(text, ', ' ORDER BY text COLLATE "C") AS text, coalesce(sum(cents), 0) AS sum
                    FROM line, format('#%s %s/%s [%s]', line.tag, cents, account, (
                        SELECT string_agg(text, ', ' ORDER BY text COLLATE "C")
                        FROM tax, format('#%s %s/%s []', tax.tag, rate, region) AS text
                        WHERE line_id = line.id)) AS text
                    WHERE invoice_id = invoice.id) AS lines
                WHERE tag = slot), '')
            FROM generate_series(0, 1) AS slot ORDER BY slot)
        """;

    private readonly Invoice[,] _invoices = new Invoice[Move.Users, Move.Slots];
    private readonly BusinessTransaction?[] _transactions = new BusinessTransaction?[Move.Users];
    private readonly Dictionary<BusinessObject, Conflict> _conflicts = [];
    private readonly Dictionary<Invoice, Line> _binned = [];

    public async Task StartAsync()
    {
        await bank.ExecuteAsync("DELETE FROM tax; DELETE FROM line; DELETE FROM invoice");
        for (var slot = 0; slot < Move.Slots; slot++)
        {
            await (_invoices[0, slot] = Invoice.WithLines(slot, count: 2)).SaveAsync(pool);
            for (var user = 1; user < Move.Users; user++)
            {
                _invoices[user, slot] = await Invoice.FetchAsync(pool, _invoices[0, slot].Id);
            }
        }
    }

    public Task<string[]> CommittedAsync() => bank.ScalarAsync<string[]>(Documents);

    public (string Document, bool IsModified) Shown(int user, int slot) =>
        (NodeOf(_invoices[user, slot]).ToString(), _invoices[user, slot].IsModified);

    /// <returns>What the user is told.</returns>
    public async Task<string> TakeAsync(Move move, int[] path, int tag)
    {
        try
        {
            return await TryAsync(move, path, tag);
        }
        catch (ConcurrencyConflictException refused)
        {
            foreach (var conflict in refused.Conflicts)
            {
                _conflicts[conflict.Target] = conflict;
            }

            return string.Join("; ", refused.Conflicts.Select(conflict => Describe(conflict, move.Act)));
        }
        catch (Exception error) when (error is BusinessDbException or InvalidOperationException)
        {
            return error.GetType().Name;
        }
    }

    public async ValueTask DisposeAsync()
    {
        foreach (var transaction in _transactions.OfType<BusinessTransaction>())
        {
            await transaction.DisposeAsync();
        }
    }

    private static Node NodeOf(BusinessObject item)
    {
        var (isNew, children) = item switch
        {
            Invoice invoice => (invoice.IsNew, invoice.Lines),
            Line line => (line.IsNew, line.Taxes),
            _ => (((Tax)item).IsNew, Enumerable.Empty<BusinessObject>()),
        };
        int[] values = [.. item.GetUpdatableFields().Select(field => (int)item[field.Name]!)];
        return new(isNew ? 0 : 1, (int)item["Tag"]!, values, [.. children.Select(NodeOf)]);
    }

    private static string Describe(Conflict conflict, Act act) => Outcomes.Conflict(
        conflict.Kind,
        conflict.Children.Where(each => each.Child is Line && conflict.Kind is ConflictKind.Changed && act is not Act.Delete)
            .Select(each => $"#{((Line)each.Child).Tag} {each.Mine} {each.Theirs}")
            .Order(StringComparer.Ordinal));

    private async Task<string> TryAsync(Move move, int[] path, int tag)
    {
        var (user, slot, invoice) = (move.User, move.Slot, _invoices[move.User, move.Slot]);
        var transaction = _transactions[user];
        var db = transaction ?? pool;
        var line = path.Length > 0 ? invoice.Lines.Single(each => each.Tag == path[0]) : null;
        var tax = path.Length > 1 ? line!.Taxes.Single(each => each.Tag == path[1]) : null;
        var choice = move.Act is Act.MergeMine ? MergeChoice.Mine : MergeChoice.Theirs;
        switch (move.Act)
        {
            case Act.Fetch:
                if (await Invoice.QueryAsync(db, $"SELECT *, xmin FROM invoice WHERE tag = {slot}") is not [var found])
                {
                    return nameof(ObjectNotFoundException);
                }

                _invoices[user, slot] = found;
                break;
            case Act.New:
                _invoices[user, slot] = Invoice.New(slot);
                break;
            case Act.Edit:
                var target = tax ?? line ?? (BusinessObject)invoice;
                target[target.GetUpdatableFields()[move.Field].Name] = move.Value;
                break;
            case Act.Add when line is not null:
                line.Taxes.Add(Tax.New(tag, rate: 7));
                break;
            case Act.Add or Act.PutBack:
                invoice.Lines.Add(move.Act is Act.Add ? Line.Taxed(tag, cents: 10) : _binned[invoice]);
                break;
            case Act.Remove:
                _ = tax is null ? invoice.Lines.Remove(_binned[invoice] = line!) : line!.Taxes.Remove(tax);
                break;
            case Act.Reject:
                invoice.RejectChanges();
                break;
            case Act.TryMerge:
                return _conflicts[invoice].TryMerge() ? Outcomes.Done : Outcomes.NotMerged;
            case Act.MergeMine or Act.MergeTheirs:
                _conflicts[invoice].Merge(_ => choice, _ => choice);
                break;
            case Act.Begin:
                _transactions[user] = await pool.BeginTransactionAsync();

                // Once its connection is handed out, a transaction's saves keep receipts. That too must change no outcome.
                _ = user == 0 ? _transactions[user]!.Connection : null;
                break;
            case Act.Commit or Act.Rollback:
                _transactions[user] = null;
                await (move.Act is Act.Commit ? transaction!.CommitAsync() : transaction!.RollbackAsync());
                break;
            default:
                await (move.Act switch
                {
                    Act.Refetch => invoice.RefetchAsync(db),
                    Act.SaveAll => db.SaveAllAsync(Enumerable.Range(0, Move.Slots).Select(each => _invoices[user, each])),
                    Act.Save => invoice.SaveAsync(db),
                    _ => invoice.DeleteAsync(db),
                });
                break;
        }

        return Outcomes.Done;
    }
}
