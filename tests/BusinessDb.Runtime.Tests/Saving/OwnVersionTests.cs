namespace BusinessDb.Runtime.Tests.Saving;

[TestFixture(true)]
[TestFixture(false)]
public sealed partial class OwnVersionTests(bool oneTripSaves) : DatabaseTest(Schema, oneTripSaves)
{
    private const string Schema = """
        CREATE SEQUENCE row_versions;
        CREATE FUNCTION next_version() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN new.version = nextval('row_versions'); new.stamp = gen_random_uuid(); RETURN new; END $$;
        CREATE TABLE account (pk int PRIMARY KEY, total int NOT NULL, version bigint, stamp uuid);
        CREATE TRIGGER versioned BEFORE INSERT OR UPDATE ON account FOR EACH ROW EXECUTE FUNCTION next_version();
        INSERT INTO account VALUES (1, 0);
        """;

    [Test]
    public async Task A_sequence_or_a_uuid_guards_a_row_as_xmin_does()
    {
        var (counted, stamped) = (await Counted.FetchAsync(Db, 1), await Stamped.FetchAsync(Db, 1));
        (counted.Total, stamped.Total) = (1, 2);

        await counted.SaveAsync(Db);
        (await stamped.TrySaveAsync(Db)).Conflict!.Merge(_ => MergeChoice.Mine);
        await stamped.SaveAsync(Db);
        counted.Total = 3;

        Assert.That((await counted.TrySaveAsync(Db)).Conflict!.Fields.Single().Theirs, Is.EqualTo(2));
    }

    [Test]
    public async Task It_outlives_a_rewrite_of_the_table()
    {
        var account = await Counted.FetchAsync(Db, 1);
        await SqlAsync("ALTER TABLE account ALTER total TYPE bigint");
        account.Total = 1;

        Assert.That((await account.TrySaveAsync(Db)).Succeeded, Is.True);
    }

    [TestCase("DROP TRIGGER versioned ON account")]
    [TestCase("""
        CREATE OR REPLACE FUNCTION next_version() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN new.version = NULL; RETURN new; END'
        """)]
    public async Task A_version_that_stands_still_or_turns_null_undoes_the_save(string breakage)
    {
        var account = await Counted.FetchAsync(Db, 1);
        await SqlAsync(breakage);
        account.Total = 1;

        var error = await ThrowsAsync<BusinessDbException>(() => account.SaveAsync(Db));

        Assert.That(error.Message, Does.Contain("its version Version came back NULL or unchanged"));
        Assert.That(await ScalarAsync<int>("SELECT total FROM account"), Is.Zero);
    }

    [FetchSql("SELECT * FROM account WHERE pk = @pk")]
    [StoreSql("UPDATE account SET total = @total WHERE pk = @pk AND version = @version RETURNING version")]
    private sealed partial class Counted
    {
        public partial int Pk { get; }
        [Updatable] public partial int Total { get; set; }
        [RowVersion] public partial long Version { get; }
    }

    [FetchSql("SELECT * FROM account WHERE pk = @pk")]
    [StoreSql("UPDATE account SET total = @total WHERE pk = @pk AND stamp = @stamp RETURNING stamp")]
    private sealed partial class Stamped
    {
        public partial int Pk { get; }
        [Updatable] public partial int Total { get; set; }
        [RowVersion] public partial Guid Stamp { get; }
    }
}
