using System.Net.ServerSentEvents;
using Dapper;

namespace AppointmentBook.Tests.Api;

internal sealed class ChangeStreamTests : BookTest
{
    [Test]
    public async Task The_stream_announces_a_booking_and_stops_listening_when_the_client_has_gone()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        using (var http = new HttpClient { BaseAddress = SharedBook.Address })
        {
            await using var stream = await http.GetStreamAsync("api/changes");
            await using var events = SseParser.Create(stream).EnumerateAsync(patience.Token).GetAsyncEnumerator();
            await events.MoveNextAsync();
            Assert.That(events.Current.Data, Does.Contain("reset"));

            await BookAsync("08:00", "Ada");

            await events.MoveNextAsync();
            Assert.That(events.Current.Data, Does.Contain("book.appointment").And.Not.Contain("Ada"));
        }

        await using var connection = await ConnectAsync();
        while (await connection.ExecuteScalarAsync<bool>(
            "SELECT count(*) > 0 FROM pg_stat_activity WHERE datname = current_database() AND query LIKE 'LISTEN %'"))
        {
            await Task.Delay(50, patience.Token);
        }
    }
}
