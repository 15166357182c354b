namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>An insert may find the row of the one before it by <c>currval</c>, so no other object's may come between.</summary>
public sealed partial class CurrvalTests() : DatabaseTest("""
    CREATE TABLE team (id int PRIMARY KEY, name text);
    CREATE TABLE player (id serial PRIMARY KEY, team_id int REFERENCES team, name text NOT NULL);
    CREATE TABLE signing (player_id int NOT NULL REFERENCES player, name text NOT NULL);
    INSERT INTO team VALUES (1, 'red');
    """)
{
    private const string Signings = "SELECT string_agg(player_id || name, ' ' ORDER BY name) FROM signing";
    private const string Sign = "INSERT INTO signing VALUES (currval('player_id_seq'), @name)";

    [Test]
    public async Task Each_new_object_finds_its_own_row([Values] SaveOrder order)
    {
        await Db.SaveAllAsync([FreePlayer.New(name: "Ada"), FreePlayer.New(name: "Ben")], order);

        Assert.That(await ScalarAsync<string>(Signings), Is.EqualTo("1Ada 2Ben"));
    }

    [Test]
    public async Task Each_new_child_finds_its_own_row()
    {
        var team = await Team.FetchAsync(Db, 1);
        team.Players.Add(Player.New(name: "Ada"));
        team.Players.Add(Player.New(name: "Ben"));

        await team.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>(Signings), Is.EqualTo("1Ada 2Ben"));
    }

    [FetchSql("SELECT * FROM player WHERE id = @id")]
    [InsertSql("INSERT INTO player (name) VALUES (@name) RETURNING id")]
    [InsertSql(Sign)]
    public sealed partial class FreePlayer
    {
        public partial int Id { get; }
        public partial string Name { get; }
    }

    [FetchSql("SELECT *, xmin FROM team WHERE id = @id")]
    [StoreSql("UPDATE team SET name = @name WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Team
    {
        public partial int Id { get; }
        [Updatable] public partial string? Name { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT * FROM player WHERE team_id = @id ORDER BY id")]
        public partial ChildList<Player> Players { get; }
    }

    [FetchSql("SELECT * FROM player WHERE id = @id")]
    [InsertSql("INSERT INTO player (team_id, name) VALUES (@team_id, @name) RETURNING id")]
    [InsertSql(Sign)]
    public sealed partial class Player
    {
        public partial int Id { get; }
        [ParentKey] public partial int TeamId { get; }
        public partial string Name { get; }
    }
}
