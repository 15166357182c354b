namespace BusinessDb.Gnumed.Tests;

internal sealed class AuditTrailTests : GnumedFixture
{
    [Test]
    public async Task The_log_and_the_current_row_make_a_history()
    {
        const int Pk = 1;
        await ExecuteAsync($"UPDATE clin.allergy SET narrative = 'rash' WHERE pk = {Pk}");
        await ExecuteAsync($"UPDATE clin.allergy SET narrative = 'swelling' WHERE pk = {Pk}");

        var revisions = await Db.QueryHistoryAsync<AllergyReaction>(
            $"""
            SELECT orig_version AS version, orig_by AS modified_by, orig_when AS modified_when, substance, narrative
            FROM audit.log_allergy WHERE pk = {Pk}
            UNION ALL
            SELECT row_version, modified_by, modified_when, substance, narrative FROM clin.allergy WHERE pk = {Pk}
            ORDER BY version
            """,
            new() { IgnoredColumns = ["version"] });

        var change = revisions[^1].Changes.Single();
        Assert.That((change.Column, change.Old, change.New), Is.EqualTo(("narrative", "rash", "swelling")));
        Assert.That(revisions[^1].Who, Is.EqualTo(await ScalarAsync<string>("SELECT session_user::text")));
        Assert.That(revisions[^1].When, Is.GreaterThan(revisions[^2].When!));
        Assert.That(revisions.Format(), Does.Match(@"\| \* rash +\| \* swelling$"));
    }

    [Test]
    public async Task A_wide_log_is_read_whole_with_its_bookkeeping_ignored()
    {
        var pk = await ScalarAsync<int>("SELECT min(pk) FROM clin.test_result WHERE val_num IS NOT NULL");
        foreach (var value in new[] { "1.5", "1.50", "2" })
        {
            await ExecuteAsync($"UPDATE clin.test_result SET val_num = {value} WHERE pk = {pk}");
        }

        var revisions = await Db.QueryHistoryAsync<MeasuredValue>(
            $"SELECT * FROM audit.log_test_result WHERE pk = {pk} ORDER BY orig_version",
            new()
            {
                WhoColumn = "orig_by",
                WhenColumn = "orig_when",
                IgnoredColumns = ["pk_audit", "orig_version", "audit_when", "audit_by"],
            });

        Assert.That(revisions[^1].ToString(), Is.EqualTo("val_num"));
        Assert.That(revisions[^1].Changes[0].New, Is.EqualTo(1.50m));
    }
}

[FetchSql("SELECT * FROM clin.test_result WHERE pk = @pk")]
internal sealed partial class MeasuredValue
{
    public partial int Pk { get; }
    public partial decimal? ValNum { get; }
}
