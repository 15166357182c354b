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
        _proxied = BusinessDatabase.Create($"{_proxy.ConnectionString};Maximum Pool Size=1;Max Auto Prepare=0");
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
