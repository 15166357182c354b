using BusinessDb.Resilience.Tests.Banking;

namespace BusinessDb.Resilience.Tests.Documents;

/// <summary>Sixteen writers, each with lines of its own in one invoice, whose total may not pass a limit.</summary>
internal sealed class SpanningRuleTests
{
    private const int Writers = 16;
    private const int Limit = (Writers * 10) + 12;

    // It sees the total of every transaction that commits, however short a time that total stands.
    private const string Audit = """
        CREATE TABLE seen (total integer NOT NULL, sum integer NOT NULL);
        CREATE FUNCTION see() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN
            INSERT INTO seen SELECT (SELECT total FROM invoice), (SELECT sum(cents) FROM line);
            RETURN NULL;
        END $$;
        CREATE CONSTRAINT TRIGGER see AFTER INSERT OR UPDATE OR DELETE ON line
            INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION see();
        """;

    private int _merges;
    private int _refusals;

    [Test]
    public async Task The_rule_holds_and_no_line_is_lost_or_doubled_and_every_reader_sees_a_whole_document()
    {
        await using var bank = await Bank.CreateAsync(await SharedServer.GetAsync(), Invoice.Schema + Audit);
        await using var db = BusinessDatabase.Create(bank.ConnectionString);
        var first = Invoice.WithLines(tag: 0, Writers);
        await first.SaveAsync(db);

        // All read before any writes.
        var copies = await Task.WhenAll(Enumerable.Range(0, Writers).Select(_ => Invoice.FetchAsync(db, first.Id)));
        var writing = WriteAllAsync(db, copies);
        var readings = 0;
        for (; !writing.IsCompleted; readings++)
        {
            // A read-committed transaction has no snapshot to read the document from.
            await using var transaction = readings % 2 == 0 ? await db.BeginTransactionAsync() : null;
            var seen = await Invoice.FetchAsync(transaction ?? db, first.Id);
            Assert.That(seen.Lines.Sum(line => line.Cents), Is.EqualTo(seen.Total).And.AtMost(Limit));
            Assert.That(seen.Lines.Select(line => line.Taxes.Count), Has.All.EqualTo(1));
        }

        var acknowledged = (await writing).SelectMany(lines => lines).Order();
        Assert.That(
            await bank.ScalarAsync<string[]>("SELECT array_agg(tag || ':' || cents) FROM line"), Is.EquivalentTo(acknowledged));
        Assert.That(await bank.ScalarAsync<long>($"SELECT count(*) FROM seen WHERE total <> sum OR sum > {Limit}"), Is.Zero);
        Assert.That(_merges, Is.Positive, "The writers got in each other's way.");
        TestContext.Out.WriteLine($"{_merges} merges, {_refusals} refusals, {readings} readings.");
    }

    /// <summary>First all ask for 3 of the 12 that are left. Only when each has its answer do they go on at random.</summary>
    private async Task<IEnumerable<string>[]> WriteAllAsync(BusinessDatabase db, Invoice[] copies)
    {
        var granted = await Task.WhenAll(copies.Select((copy, writer) => Task.Run(() =>
        {
            copy.Limit = Limit;
            copy.Lines.Single(line => line.Tag == writer).Cents += 3;
            return TrySaveAsync(db, copy, writer);
        })));
        Assert.That(granted, Has.Exactly(4).True);

        return await Task.WhenAll(
            copies.Select((copy, writer) => Task.Run(() => WriteAsync(db, copy, writer, cents: granted[writer] ? 13 : 10))));
    }

    /// <returns>The writer's lines, as its acknowledged saves have left them.</returns>
    private async Task<IEnumerable<string>> WriteAsync(BusinessDatabase db, Invoice invoice, int writer, int cents)
    {
        var random = new Random(writer);
        var mine = new Dictionary<int, int> { [writer] = cents };
        for (var turn = 1; turn < ManyWritersTests.Increments / 100; turn++)
        {
            var wanted = new Dictionary<int, int>(mine);
            var tag = mine.Keys.ElementAt(random.Next(mine.Count));
            var line = invoice.Lines.Single(each => each.Tag == tag);
            switch (random.Next(4))
            {
                case 0:
                    wanted[tag] = line.Cents += 3;
                    break;
                case 1:
                    invoice.Lines.Add(Line.Taxed(writer + (turn * Writers), wanted[writer + (turn * Writers)] = 2));
                    break;
                case 2 when mine.Count > 1:
                    invoice.Lines.Remove(line);
                    wanted.Remove(tag);
                    break;
                default:
                    wanted[tag] = line.Cents /= 2;
                    break;
            }

            mine = await TrySaveAsync(db, invoice, writer) ? wanted : mine;
        }

        return mine.Select(line => $"{line.Key}:{line.Value}");
    }

    private async Task<bool> TrySaveAsync(BusinessDatabase db, Invoice invoice, int writer)
    {
        try
        {
            await using var transaction = writer % 4 == 0 ? await db.BeginTransactionAsync() : null;
            while (await invoice.TrySaveAsync(transaction ?? db) is { Conflict: { } conflict })
            {
                Assert.That(conflict.TryMerge(), Is.True, "No other writer touches these lines.");
                Interlocked.Increment(ref _merges);
            }

            await (transaction?.CommitAsync() ?? Task.CompletedTask);
            return true;
        }
        catch (OverLimitException)
        {
            Interlocked.Increment(ref _refusals);
            invoice.RejectChanges();
            return false;
        }
    }
}
