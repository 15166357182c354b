using System.Collections.Concurrent;
using System.Diagnostics;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Hosting;

[NonParallelizable]
public sealed partial class FailedSpanTests() : DatabaseTest(Clinic.Schema)
{
    private readonly ConcurrentQueue<string> _spans = [];

    [Test]
    public async Task An_operation_that_gets_no_connection_has_an_error_in_its_span()
    {
        var patient = await Patient.FetchAsync(Db, 1);
        patient.Name = "Eve";
        await using var db = BusinessDatabase.Create(ConnectionString + ";Maximum Pool Size=1;Timeout=1");
        await using var holder = await db.BeginTransactionAsync();
        using var listener = Listen();

        await Task.WhenAll(
            ThrowsAsync<NpgsqlException>(() => Patient.FetchAsync(db, 1)),
            ThrowsAsync<NpgsqlException>(() => Patient.StreamAsync(db, null).ToListAsync().AsTask()),
            ThrowsAsync<NpgsqlException>(() => Patient.ChargeAsync(db, 1, 1)),
            ThrowsAsync<NpgsqlException>(() => patient.SaveAsync(db)));

        string[] operations = ["fetch", "fetch", "execute", "save"];
        Assert.That(_spans, Is.EquivalentTo(operations.Select(name => $"businessdb.{name} Error Npgsql.NpgsqlException")));
    }

    [Test]
    public async Task A_stream_that_fails_midway_has_an_error_in_its_span_and_one_that_is_left_has_none()
    {
        using var listener = Listen();

        await ThrowsAsync<PostgresException>(() => SharesAsync(Db).ToListAsync().AsTask());
        await Patient.StreamAsync(Db, null).FirstAsync();

        Assert.That(_spans, Is.EqualTo(["businessdb.fetch Error Npgsql.PostgresException", "businessdb.fetch Unset "]));
    }

    [QuerySql("SELECT 6 / n FROM generate_series(3, 0, -1) n")]
    private static partial IAsyncEnumerable<int> SharesAsync(BusinessDatabase db);

    private ActivityListener Listen()
    {
        _spans.Clear();
        var listener = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "BusinessDb",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = span => _spans.Enqueue($"{span.OperationName} {span.Status} {span.GetTagItem("error.type")}"),
        };
        ActivitySource.AddActivityListener(listener);
        return listener;
    }
}
