namespace BusinessDb.Runtime.Tests.Documents;

/// <summary>Many new objects are read back in one statement, which must mean what their fetch means.</summary>
public sealed partial class ManyNewObjectsTests() : DatabaseTest("""
    CREATE TABLE ticket (venue text, number serial, price int NOT NULL, PRIMARY KEY (venue, number));
    CREATE FUNCTION add_fee() RETURNS trigger LANGUAGE plpgsql
        AS 'BEGIN UPDATE ticket SET price = price + 1 WHERE number = new.number AND venue = new.venue; RETURN NULL; END';
    CREATE TRIGGER add_fee AFTER INSERT ON ticket FOR EACH ROW EXECUTE FUNCTION add_fee();
    """)
{
    private const string Insert = "INSERT INTO ticket (venue, price) VALUES (@venue, @price) RETURNING number";

    [Test]
    public async Task Each_gets_its_own_row_with_what_triggers_wrote()
    {
        var tickets = Enumerable.Range(1, 5003).Select(price => Ticket.New(venue: $"hall {price % 3}", price: price)).ToList();

        await Db.SaveAllAsync(tickets);

        Assert.That(
            tickets.Select(each => (each.Number, each.Price)), Is.EqualTo(Enumerable.Range(1, 5003).Select(n => (n, n + 1))));
    }

    [Test]
    public async Task One_that_the_fetch_does_not_find_fails_the_save()
    {
        await ThrowsAsync<ObjectNotFoundException>(() => Db.SaveAllAsync([Ticket.New("hall", 1), Ticket.New("hall", -5)]));

        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM ticket"), Is.Zero);
    }

    [Test]
    public async Task A_fetch_that_finds_several_rows_fails_the_save()
    {
        await ThrowsAsync<UnexpectedRowCountException>(() => Db.SaveAllAsync([Venue.New("hall", 1), Venue.New("hall", 2)]));

        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM ticket"), Is.Zero);
    }

    [Test]
    public async Task A_dollar_sign_in_a_string_stays()
    {
        Labelled[] tickets = [Labelled.New("hall", 1), Labelled.New("hall", 2)];

        await Db.SaveAllAsync(tickets);

        Assert.That(tickets.Select(each => each.Label), Is.EqualTo(["$12", "$13"]));
    }

    [FetchSql("SELECT * FROM ticket WHERE venue=@venue AND number=@number AND price > 0 LIMIT 1; -- one ticket")]
    [InsertSql(Insert)]
    public sealed partial class Ticket
    {
        public partial string Venue { get; }
        public partial int Number { get; }
        public partial int Price { get; }
    }

    [FetchSql("SELECT venue AS name, price FROM ticket WHERE venue = @name")]
    [InsertSql("INSERT INTO ticket (venue, price) VALUES (@name, @price)")]
    public sealed partial class Venue
    {
        public partial string Name { get; }
        public partial int Price { get; }
    }

    [FetchSql("SELECT *, '$1' || price AS label FROM ticket WHERE number = @number")]
    [InsertSql(Insert)]
    public sealed partial class Labelled
    {
        public partial string Venue { get; }
        public partial int Number { get; }
        public partial int Price { get; }
        public partial string Label { get; }
    }
}
