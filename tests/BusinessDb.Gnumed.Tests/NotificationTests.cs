namespace BusinessDb.Gnumed.Tests;

internal sealed class NotificationTests : GnumedFixture
{
    private const string Channel = "gm_table_mod";
    private static readonly WatchOptions Gnumed = new() { Parse = Parse };

    [Test]
    public async Task Its_payloads_give_table_operation_and_key()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        await using var changes = Db.WatchAsync(Channel, Gnumed)
            .Where(change => change.Affects("clin.waiting_list"))
            .GetAsyncEnumerator(patience.Token);
        Assert.That(await NextAsync(), Is.EqualTo("Reset"));

        await ExecuteAsync("INSERT INTO clin.waiting_list (pk, fk_patient, list_position) VALUES (900, 12, 900)");
        await ExecuteAsync("UPDATE clin.waiting_list SET urgency = 1 WHERE pk = 900");
        await ExecuteAsync("DELETE FROM clin.waiting_list WHERE pk = 900");

        Assert.That(await NextAsync(), Is.EqualTo("Insert clin.waiting_list(pk=900)"));
        Assert.That(await NextAsync(), Is.EqualTo("Update clin.waiting_list(pk=900)"));
        Assert.That(await NextAsync(), Is.EqualTo("Delete clin.waiting_list(pk=900)"));

        async Task<string?> NextAsync() => await changes.MoveNextAsync() ? changes.Current.ToString() : null;
    }

    [Test]
    public async Task A_live_query_follows_its_notifications()
    {
        using var patience = new CancellationTokenSource(TimeSpan.FromSeconds(60));
        await using var live = new LiveQuery<AllergyReaction>(
            Db, Channel, ["clin.allergy"], async token => [await AllergyReaction.FetchAsync(Db, 1, token)], Gnumed);
        await using var results = live.SubscribeAsync(patience.Token).GetAsyncEnumerator();
        await results.MoveNextAsync();

        await ExecuteAsync("UPDATE clin.allergy SET narrative = 'hives' WHERE pk = 1");

        await results.MoveNextAsync();
        Assert.That(results.Current.Single().Reaction, Is.EqualTo("hives"));
    }

    private static TableChange Parse(string payload)
    {
        var parts = payload.Split("::").Select(part => part.Split('=', 2)).ToDictionary(p => p[0], p => p[1]);
        return new(
            parts["table"],
            Enum.Parse<TableOperation>(parts["operation"], ignoreCase: true),
            new Dictionary<string, string?> { [parts["PK name"]] = parts["row PK"] });
    }
}

[FetchSql("SELECT * FROM clin.v_pat_allergies WHERE pk_allergy = @pk_allergy")]
internal sealed partial class AllergyReaction
{
    public partial int PkAllergy { get; }
    public partial string? Reaction { get; }
}
