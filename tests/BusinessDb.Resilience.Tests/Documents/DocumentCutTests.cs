using BusinessDb.Resilience.Tests.Banking;
using BusinessDb.Resilience.Tests.Proxy;
using Npgsql;

namespace BusinessDb.Resilience.Tests.Documents;

/// <summary>Each test cuts the connection at the first protocol message, then at the second, until none is left.</summary>
internal sealed class DocumentCutTests
{
    private Bank _bank = null!;
    private PostgresProxy _proxy = null!;
    private BusinessDatabase _direct = null!;
    private BusinessDatabase _proxied = null!;
    private int _tag;

    [OneTimeSetUp]
    public async Task StartAsync()
    {
        _bank = await Bank.CreateAsync(await SharedServer.GetAsync(), Invoice.Schema);
        _proxy = new(_bank.ConnectionString);
        _direct = BusinessDatabase.Create(_bank.ConnectionString);

        // Unprepared, each attempt has the same messages. If a cut leaked or spoiled the one connection, the next use would fail.
        _proxied = BusinessDatabase.Create(
            $"{_proxy.ConnectionString};Maximum Pool Size=1;Max Auto Prepare=0;Cancellation Timeout=60000");
    }

    [OneTimeTearDown]
    public async Task StopAsync()
    {
        await _proxied.DisposeAsync();
        await _direct.DisposeAsync();
        _proxy.Dispose();
        await _bank.DisposeAsync();
    }

    [TestCase(Direction.ToServer, false)]
    [TestCase(Direction.ToClient, false)]
    [TestCase(Direction.ToClient, true)]
    public Task A_new_document_that_is_saved_again_is_there_exactly_once(Direction direction, bool inTransaction) =>
        CutEverywhereAsync(direction, inTransaction, before: "", tag => Task.FromResult(Invoice.WithLines(tag, count: 1)));

    [Test]
    public Task So_is_a_line_that_was_added([Values] Direction direction) =>
        CutEverywhereAsync(direction, inTransaction: false, before: "total 0", async tag =>
        {
            var invoice = Invoice.New(tag);
            await invoice.SaveAsync(_direct);
            invoice.Lines.Add(Line.Taxed(tag: 0, cents: 10));
            return invoice;
        });

    [Test]
    public async Task Whatever_is_done_after_a_commit_whose_outcome_is_unknown_is_stored_once(
        [Values] Direction direction, [Values] bool isNew, [Values("nothing", "remove", "replace", "tax", "theirs")] string next)
    {
        var invoice = Invoice.New(++_tag);
        await (isNew ? Task.CompletedTask : invoice.SaveAsync(_direct));
        await using (var transaction = await _proxied.BeginTransactionAsync())
        {
            invoice.Lines.Add(Line.New(tag: 0, cents: 5));
            await invoice.SaveAsync(transaction);
            invoice.Lines[0].Cents = 10;
            invoice.Lines[0].Taxes.Add(Tax.New(tag: 0, rate: 7));
            await invoice.SaveAsync(transaction);
            _proxy.Tripwire = new(direction, messagesToPass: 0);
            Assert.That(() => transaction.CommitAsync(), Throws.TypeOf<SaveOutcomeUnknownException>());
            _proxy.Tripwire = null;
        }

        var line = invoice.Lines[0];
        _ = next is "remove" or "replace" && invoice.Lines.Remove(line);
        _ = next is "tax" && line.Taxes.Remove(line.Taxes[0]);
        if (next is "replace")
        {
            invoice.Lines.Add(Line.New(tag: 1, cents: 20));
        }
        else if (next is "theirs")
        {
            await _bank.ExecuteAsync($"UPDATE invoice SET days = 30 WHERE tag = {_tag}");
            line.Account = 1;
        }

        while (await invoice.TrySaveAsync(_proxied) is { Conflict: { } conflict })
        {
            Assert.That(conflict.TryMerge(), Is.True);
        }

        Assert.That(await RowsAsync(), Is.EqualTo(next switch
        {
            "remove" => "total 0",
            "replace" => "total 20, line of 20",
            "tax" => "total 10, line of 10",
            _ => "total 10, line of 10, tax of 7",
        }));
        Assert.That(invoice.Format(), Is.EqualTo((await Invoice.FetchAsync(_direct, invoice.Id)).Format()));
    }

    [Test]
    public async Task A_new_document_whose_save_is_cancelled_is_there_once_after_the_next()
    {
        var cancelled = 0;
        for (var passed = 0; ; passed++)
        {
            var invoice = Invoice.WithLines(++_tag, count: 1);
            using var cancellation = new CancellationTokenSource();
            var cancel = _proxy.Tripwire = new Tripwire(Direction.ToClient, passed) { Action = cancellation.Cancel };
            try
            {
                await invoice.SaveAsync(_proxied, cancellation.Token);
            }
            catch (OperationCanceledException)
            {
                cancelled++;
            }

            _proxy.Tripwire = null;
            await invoice.SaveAsync(_proxied);
            Assert.That(await RowsAsync(), Is.EqualTo("total 10, line of 10, tax of 7"), $"At message {passed}.");
            if (cancel.RoundTrip is null)
            {
                Assert.That(cancelled, Is.GreaterThan(5));
                return;
            }
        }
    }

    private async Task CutEverywhereAsync(
        Direction direction, bool inTransaction, string before, Func<int, Task<Invoice>> prepare)
    {
        const string After = "total 10, line of 10, tax of 7";
        var outcomes = new HashSet<bool>();
        for (var passed = 0; ; passed++)
        {
            var invoice = await prepare(++_tag);
            var line = invoice.Lines[0];
            await Invoice.FindAsync(_proxied, 0);
            var cut = _proxy.Tripwire = new Tripwire(direction, passed);
            var error = await TrySaveAsync(invoice, inTransaction);
            _proxy.Tripwire = null;
            var place = $"At message {passed}, '{cut.Message}'.";
            if (cut.RoundTrip is null)
            {
                Assert.That((error, await RowsAsync()), Is.EqualTo(((Exception?)null, After)));
                TestContext.Out.WriteLine($"Cut at {passed} messages.");
                break;
            }

            var rows = await RowsAsync();
            Assert.That(rows, Is.AnyOf(before, After), place);
            Assert.That(error is SaveOutcomeUnknownException || (error is NpgsqlException && rows == before), $"{place} {error}");
            Assert.That((invoice.IsModified, line.IsNew, line.Taxes[0].IsNew), Is.EqualTo((true, true, true)), place);
            outcomes.Add(rows == After);

            // The user goes on typing before the second attempt.
            line.Taxes[0].Rate = 19;
            while (await invoice.TrySaveAsync(_proxied) is { Conflict: { } conflict })
            {
                Assert.That(conflict.TryMerge(), Is.True, place);
            }

            Assert.That(await RowsAsync(), Is.EqualTo("total 10, line of 10, tax of 19"), place);
            Assert.That(invoice.Lines, Is.EqualTo([line]), place);
            Assert.That((invoice.IsModified, line.IsNew, invoice.Total), Is.EqualTo((false, false, 10)), place);
            var fetched = await Invoice.FetchAsync(_direct, invoice.Id);
            Assert.That(invoice.GetVersionTag(), Is.EqualTo(fetched.GetVersionTag()), place);
        }

        Assert.That(outcomes, Does.Contain(direction is Direction.ToClient), "The cuts reached the commit.");
    }

    private async Task<Exception?> TrySaveAsync(Invoice invoice, bool inTransaction)
    {
        try
        {
            await using var transaction = inTransaction ? await _proxied.BeginTransactionAsync() : null;
            await invoice.SaveAsync(transaction ?? _proxied);
            await (transaction?.CommitAsync() ?? Task.CompletedTask);
            return null;
        }
        catch (Exception error)
        {
            return error;
        }
    }

    private Task<string> RowsAsync() => _bank.ScalarAsync<string>($"""
        SELECT coalesce(string_agg(concat_ws(', ', 'total ' || total, 'line of ' || cents, 'tax of ' || rate), '; '), '')
        FROM invoice LEFT JOIN line ON invoice_id = invoice.id LEFT JOIN tax ON line_id = line.id
        WHERE invoice.tag = {_tag}
        """);
}
