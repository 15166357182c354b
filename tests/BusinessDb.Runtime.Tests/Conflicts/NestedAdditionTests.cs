namespace BusinessDb.Runtime.Tests.Conflicts;

/// <summary>Both sides add a child of one key, and beneath it a child of one key again.</summary>
public sealed partial class NestedAdditionTests() : DatabaseTest("""
    CREATE TABLE rota (id int PRIMARY KEY, name text);
    CREATE TABLE rota_day (rota_id int REFERENCES rota, day int, note text, PRIMARY KEY (rota_id, day));
    CREATE TABLE shift (
        rota_id int, day int, hour int, nurse text NOT NULL, PRIMARY KEY (rota_id, day, hour),
        FOREIGN KEY (rota_id, day) REFERENCES rota_day);
    INSERT INTO rota VALUES (1, 'ward');
    """)
{
    [Test]
    public async Task Keeping_my_addition_keeps_what_I_added_beneath_it()
    {
        var (mine, theirs) = (await Rota.FetchAsync(Db, 1), await Rota.FetchAsync(Db, 1));
        AddMonday(mine, "mine");
        AddMonday(theirs, "theirs");
        await theirs.SaveAsync(Db);

        (await mine.TrySaveAsync(Db)).Conflict!.Merge(_ => MergeChoice.Mine, _ => MergeChoice.Mine);
        await mine.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT note || ' ' || nurse FROM rota_day NATURAL JOIN shift"), Is.EqualTo("mine mine"));
    }

    [Test]
    public async Task The_addition_that_is_chosen_gets_nothing_from_beneath_the_other([Values] MergeChoice choice)
    {
        var (mine, theirs) = (await Rota.FetchAsync(Db, 1), await Rota.FetchAsync(Db, 1));
        AddMonday(mine, nameof(MergeChoice.Mine), hour: 8);
        AddMonday(theirs, nameof(MergeChoice.Theirs), hour: 9);
        await theirs.SaveAsync(Db);

        (await mine.TrySaveAsync(Db)).Conflict!.Merge(_ => choice, _ => choice);
        await mine.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT string_agg(nurse, ' ') FROM shift"), Is.EqualTo(choice.ToString()));
    }

    private static void AddMonday(Rota rota, string text, int hour = 8)
    {
        var monday = RotaDay.New(day: 1, note: text);
        monday.Shifts.Add(Shift.New(hour: hour, nurse: text));
        rota.Days.Add(monday);
    }

    [FetchSql("SELECT *, xmin FROM rota WHERE id = @id")]
    [StoreSql("UPDATE rota SET name = @name WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Rota
    {
        public partial int Id { get; }
        [Updatable] public partial string? Name { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT *, xmin FROM rota_day WHERE rota_id = @id ORDER BY day")]
        public partial ChildList<RotaDay> Days { get; }
    }

    [FetchSql("SELECT *, xmin FROM rota_day WHERE rota_id = @rota_id AND day = @day")]
    [InsertSql("INSERT INTO rota_day VALUES (@rota_id, @day, @note)")]
    [StoreSql("UPDATE rota_day SET note = @note WHERE rota_id = @rota_id AND day = @day AND xmin = @xmin RETURNING xmin")]
    [DeleteSql("DELETE FROM rota_day WHERE rota_id = @rota_id AND day = @day AND xmin = @xmin")]
    public sealed partial class RotaDay
    {
        [ParentKey] public partial int RotaId { get; }
        public partial int Day { get; }
        [Updatable] public partial string? Note { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT *, xmin FROM shift WHERE rota_id = @rota_id AND day = @day ORDER BY hour")]
        public partial ChildList<Shift> Shifts { get; }
    }

    [FetchSql("SELECT *, xmin FROM shift WHERE rota_id = @rota_id AND day = @day AND hour = @hour")]
    [InsertSql("INSERT INTO shift VALUES (@rota_id, @day, @hour, @nurse)")]
    [StoreSql("""
        UPDATE shift SET nurse = @nurse WHERE rota_id = @rota_id AND day = @day AND hour = @hour AND xmin = @xmin RETURNING xmin
        """)]
    [DeleteSql("DELETE FROM shift WHERE rota_id = @rota_id AND day = @day AND hour = @hour AND xmin = @xmin")]
    public sealed partial class Shift
    {
        [ParentKey] public partial int RotaId { get; }
        [ParentKey] public partial int Day { get; }
        public partial int Hour { get; }
        [Updatable] public partial string Nurse { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
