namespace BusinessDb.Runtime.Tests.UserTypes;

/// <summary>What the serializer would change or leave out without a word.</summary>
public sealed partial class JsonLossTests() : DatabaseTest("""
    CREATE TABLE chart (id int PRIMARY KEY, warnings jsonb NOT NULL);
    INSERT INTO chart VALUES (1, '[{"Code": "A", "Text": null, "Seen": false, "approved": true}]');
    """)
{
    private const string Stored = "SELECT warnings::text FROM chart";

    [Test]
    public async Task A_subclass_that_would_lose_its_members_is_refused()
    {
        var chart = await Chart.FetchAsync(Db, 1);
        chart.Warnings[0] = new LimitWarning { Code = "A", Limit = 4 };

        var refused = await ThrowsAsync<FieldMappingException>(() => chart.SaveAsync(Db));

        Assert.That(refused.Message, Does.Contain("Chart.Warnings").And.Contain("[JsonDerivedType(typeof(LimitWarning)"));
    }

    [Test]
    public async Task Half_of_a_surrogate_pair_is_refused_and_a_real_replacement_character_is_not()
    {
        var chart = await Chart.FetchAsync(Db, 1);
        chart.Warnings[0].Text = "a\uD800";

        var refused = await ThrowsAsync<FieldMappingException>(() => chart.SaveAsync(Db));
        chart.Warnings[0].Text = "a\uFFFD";
        await chart.SaveAsync(Db);

        Assert.That(refused.Message, Does.Contain("half of a surrogate pair"));
        Assert.That(await ScalarAsync<string>(Stored), Does.Contain("a\uFFFD"));
    }

    [Test]
    public async Task A_new_element_inherits_nothing_from_one_with_which_it_shares_only_blanks()
    {
        var chart = await Chart.FetchAsync(Db, 1);
        chart.Warnings = [new() { Code = "B" }];

        await chart.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>(Stored), Is.EqualTo("""[{"Code": "B", "Seen": false, "Text": null}]"""));
    }

    [Test]
    public async Task An_element_whose_blanks_are_filled_in_keeps_its_unknown_members()
    {
        var chart = await Chart.FetchAsync(Db, 1);
        (chart.Warnings[0].Text, chart.Warnings[0].Seen) = ("Mind the dose", true);

        await chart.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>(Stored), Does.Contain("approved"));
    }

    public class Warning
    {
        public string Code { get; set; } = "";

        public string? Text { get; set; }

        public bool Seen { get; set; }
    }

    public sealed class LimitWarning : Warning
    {
        public int Limit { get; set; }
    }

    [FetchSql("SELECT *, xmin FROM chart WHERE id = @id")]
    [StoreSql("UPDATE chart SET warnings = @warnings WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Chart
    {
        public partial int Id { get; }
        [Updatable, JsonColumn] public partial List<Warning> Warnings { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
