using System.ComponentModel.DataAnnotations.Schema;

namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>A save leaves the columns of unedited fields alone, whichever way it is made.</summary>
[TestFixture(Way.OneTrip)]
[TestFixture(Way.TwoTrips)]
[TestFixture(Way.Transaction)]
[TestFixture(Way.Borrowed)]
[TestFixture(Way.SaveAll)]
public sealed partial class EditedColumnsTests(EditedColumnsTests.Way way) : DatabaseTest(Schema, way is not Way.TwoTrips)
{
    private const string Schema = """
        CREATE TABLE staff (
            id int PRIMARY KEY, phone text, iban text, verified bool NOT NULL DEFAULT true, nick text, salary int,
            approved bool NOT NULL DEFAULT true, photo bytea, shout text, version bigint NOT NULL DEFAULT 0);
        CREATE TABLE badge (id int PRIMARY KEY, label text, colour text, phone text);
        CREATE FUNCTION unverify() RETURNS trigger LANGUAGE plpgsql
            AS 'BEGIN new.verified := new.verified AND new.iban IS NOT DISTINCT FROM old.iban; RETURN new; END';
        CREATE TRIGGER unverify BEFORE UPDATE ON staff FOR EACH ROW EXECUTE FUNCTION unverify();
        CREATE FUNCTION revoke() RETURNS trigger LANGUAGE plpgsql AS 'BEGIN new.approved := false; RETURN new; END';
        CREATE TRIGGER revoke BEFORE UPDATE OF salary ON staff FOR EACH ROW EXECUTE FUNCTION revoke();
        INSERT INTO staff (id, phone, salary) VALUES (1, '1', 10), (2, '2', 20);
        INSERT INTO badge VALUES (1, NULL, 'red', 'old');
        """;

    private const string Fetch =
        "SELECT id, phone, iban, verified, coalesce(nick, 'n/a') AS nick, salary, photo, version, xmin FROM staff WHERE id = @id";

    public enum Way
    {
        OneTrip,
        TwoTrips,
        Transaction,
        Borrowed,
        SaveAll,
    }

    [Test]
    public async Task What_a_trigger_changed_is_not_written_back()
    {
        var staff = await Staff.FetchAsync(Db, 1);
        staff.Iban = "DE02";
        await SaveAsync(staff);
        staff.Phone = "11";
        await SaveAsync(staff);

        Assert.That(await RowAsync("phone, iban, verified"), Is.EqualTo("(11,DE02,f)"));
    }

    [Test]
    public async Task What_a_deferred_trigger_gave_a_created_row_is_not_written_back()
    {
        await SqlAsync("""
            CREATE FUNCTION number() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN UPDATE staff SET iban = ''late'' WHERE id = new.id; RETURN NULL; END';
            CREATE CONSTRAINT TRIGGER number AFTER INSERT ON staff INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION number();
            """);
        var staff = await Staff.CreateAsync(Db, 3);
        staff.Phone = "33";
        await SaveAsync(staff);

        Assert.That(await ScalarAsync<string>("SELECT phone || iban FROM staff WHERE id = 3"), Is.EqualTo("33late"));
    }

    [Test]
    public async Task What_the_fetch_made_up_is_not_stored_and_no_trigger_on_another_column_fires()
    {
        var staff = await Staff.FetchAsync(Db, 1);
        staff.Phone = "11";
        await SaveAsync(staff);

        Assert.That(await RowAsync("phone, nick, approved"), Is.EqualTo("(11,,t)"));
    }

    [Test]
    public async Task A_grant_on_the_edited_column_is_enough()
    {
        var role = $"clerk_{way}".ToLowerInvariant();
        await SqlAsync($"""
            CREATE ROLE {role}; GRANT USAGE ON SCHEMA public TO {role}; GRANT SELECT, UPDATE (phone) ON staff TO {role}
            """);
        await using var limited = BusinessDatabase.Create(
            $"{ConnectionString};Options=-c role={role}", new() { OneTripSaves = OneTripSaves });
        var staff = await Staff.FetchAsync(limited, 1);
        staff.Phone = "11";
        await staff.SaveAsync(limited);

        Assert.That(await RowAsync("phone, salary"), Is.EqualTo("(11,10)"));
    }

    [Test]
    public async Task A_large_value_is_not_stored_again()
    {
        await SqlAsync("""
            UPDATE staff SET photo = (SELECT string_agg(sha256(i::text::bytea), '') FROM generate_series(1, 4000) i) WHERE id = 1
            """);
        var chunks = $"SELECT min(chunk_id)::text FROM {await ScalarAsync<string>(
            "SELECT reltoastrelid::regclass::text FROM pg_class WHERE oid = 'staff'::regclass")}";
        var (staff, before) = (await Staff.FetchAsync(Db, 1), await ScalarAsync<string>(chunks));
        staff.Phone = "11";
        await SaveAsync(staff);

        Assert.That(await ScalarAsync<string>(chunks), Is.EqualTo(before).And.Not.Null);
    }

    [Test]
    public async Task A_statement_with_nothing_left_still_checks_and_renews_its_version()
    {
        var first = await Badged.FetchAsync(Db, 1);
        var version = first.XminBadge;
        first.Iban = "DE02";
        await SaveAsync(first);
        await SqlAsync("UPDATE badge SET colour = 'blue'");
        first.Iban = "DE03";

        Assert.That(first.XminBadge, Is.Not.EqualTo(version));
        Assert.That(await ScalarAsync<string>("SELECT label FROM badge"), Is.Null);
        Assert.That(
            (await first.TrySaveAsync(Db)).Conflict?.Fields.Select(each => each.Field.Name), Is.EqualTo(["Iban", "Colour"]));
    }

    [Test]
    public async Task An_upsert_updates_only_the_edited_column_and_inserts_all()
    {
        var (present, absent) = (await Badged.FetchAsync(Db, 1), await Badged.FetchAsync(Db, 2));
        (present.Colour, absent.Colour) = ("blue", "green");
        await SaveAsync(present);
        await SaveAsync(absent);

        Assert.That(
            await ScalarAsync<string>("SELECT string_agg((label, colour)::text, ' ' ORDER BY id) FROM badge"),
            Is.EqualTo("(,blue) (none,green)"));
    }

    [Test]
    public async Task Expressions_copies_and_statements_that_say_so_are_written_whatever_was_edited()
    {
        var staff = await Doubtful.FetchAsync(Db, 1);
        staff.Iban = "DE02";
        await SaveAsync(staff);

        Assert.That(await RowAsync("shout, approved"), Is.EqualTo("(N/A{1}$1,f)"));
        Assert.That(await ScalarAsync<string>("SELECT (label, phone)::text FROM badge"), Is.EqualTo("(n/a,1)"));
    }

    [Test]
    public async Task An_object_from_values_writes_all_its_fields()
    {
        var real = await Staff.FetchAsync(Db, 1);
        var staff = Staff.FromValues(1, "1", null, verified: true, "Al", salary: 99, photo: null, real.Xmin);
        staff.Phone = "11";
        await SaveAsync(staff);

        Assert.That(await RowAsync("phone, nick, salary"), Is.EqualTo("(11,Al,99)"));
    }

    [Test]
    public async Task A_version_trigger_that_names_other_columns_still_fires()
    {
        await SqlAsync("""
            CREATE SEQUENCE versions;
            CREATE FUNCTION renew() RETURNS trigger LANGUAGE plpgsql
                AS 'BEGIN new.version := nextval(''versions''); RETURN new; END';
            CREATE TRIGGER renew BEFORE UPDATE OF nick ON staff FOR EACH ROW EXECUTE FUNCTION renew();
            """);
        var staff = await Versioned.FetchAsync(Db, 1);
        staff.Phone = "11";
        await SaveAsync(staff);

        Assert.That(await RowAsync("phone, nick, version"), Is.EqualTo("(11,,1)"));
    }

    private Task<string?> RowAsync(string columns) => ScalarAsync<string>($"SELECT ({columns})::text FROM staff WHERE id = 1");

    private async Task SaveAsync(BusinessObject target)
    {
        if (way is Way.Transaction)
        {
            await Db.TransactAsync(transaction => transaction.SaveAllAsync([target]));
        }
        else if (way is Way.Borrowed)
        {
            await using var connection = await ConnectAsync();
            await using var transaction = await connection.BeginTransactionAsync();
            await BusinessDatabase.From(transaction).SaveAllAsync([target]);
            await transaction.CommitAsync();
        }
        else
        {
            var other = await Staff.FetchAsync(Db, 2);
            other.Salary += way is Way.SaveAll && target is Staff ? 1 : 0;
            await Db.SaveAllAsync([target, other]);
        }
    }

    [FetchSql(Fetch)]
    [StoreSql("""
        UPDATE staff SET phone = @phone, -- a comment, with a comma
            (iban, verified) = (@iban, @verified), nick = CAST(@nick AS text), "salary" = @salary::int, photo = @photo
        WHERE id = @id AND xmin = @xmin RETURNING xmin
        """)]
    internal sealed partial class Staff
    {
        public partial int Id { get; }
        [Updatable] public partial string? Phone { get; set; }
        [Updatable] public partial string? Iban { get; set; }
        [Updatable] public partial bool Verified { get; set; }
        [Updatable] public partial string Nick { get; set; }
        [Updatable] public partial int? Salary { get; set; }
        [Updatable] public partial byte[]? Photo { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [CreateSql("INSERT INTO staff (id) VALUES (@id) RETURNING id")]
        public static partial Task<Staff> CreateAsync(BusinessDatabase db, int id);
    }

    [FetchSql("""
        SELECT id, iban, coalesce(label, 'none') AS label, colour, staff.xmin, badge.xmin AS xmin_badge
        FROM staff LEFT JOIN badge USING (id) WHERE id = @id
        """)]
    [StoreSql(
        "UPDATE public.staff SET iban = @iban FROM (SELECT 1) one WHERE id = @id AND staff.xmin = @xmin RETURNING staff.xmin")]
    [StoreSql("""
        INSERT INTO badge AS b (id, label, colour) VALUES (@id, @label, @colour)
        ON CONFLICT (id) DO UPDATE SET label = excluded.label, colour = @colour WHERE b.xmin = @xmin_badge
        RETURNING xmin AS xmin_badge
        """)]
    internal sealed partial class Badged
    {
        public partial int Id { get; }
        [Updatable] public partial string? Iban { get; set; }
        [Updatable] public partial string Label { get; set; }
        [Updatable] public partial string? Colour { get; set; }
        [RowVersion] public partial uint Xmin { get; }
        [RowVersion] public partial uint? XminBadge { get; }
    }

    [FetchSql($"SELECT s.*, b.xmin AS xmin_badge FROM ({Fetch}) s JOIN badge b USING (id)")]
    [StoreSql(
        """
        UPDATE staff SET iban = @iban, salary = @salary, phone = @phone, shout = upper(@nick) || '{1}$1'
        WHERE id = @id AND xmin = @xmin RETURNING xmin
        """,
        AllColumns = true)]
    [StoreSql("""
        UPDATE badge SET label = @nick, phone = @phone WHERE id = @id AND xmin = @xmin_badge RETURNING xmin AS xmin_badge
        """)]
    internal sealed partial class Doubtful
    {
        public partial int Id { get; }
        [Updatable] public partial string? Iban { get; set; }
        [Updatable] public partial string? Phone { get; set; }
        [Updatable] public partial int? Salary { get; set; }
        [Updatable, Column("nick")] public partial string Nickname { get; set; }
        [RowVersion] public partial uint Xmin { get; }
        [RowVersion] public partial uint XminBadge { get; }
    }

    [FetchSql(Fetch)]
    [StoreSql("""
        UPDATE staff SET phone = @phone, nick = @nick, shout = '{0}$1' WHERE id = @id AND version = @version RETURNING version
        """)]
    internal sealed partial class Versioned
    {
        public partial int Id { get; }
        [Updatable] public partial string? Phone { get; set; }
        [Updatable] public partial string Nick { get; set; }
        [RowVersion] public partial long Version { get; }
    }
}
