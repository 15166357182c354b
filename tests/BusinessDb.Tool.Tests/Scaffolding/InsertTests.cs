namespace BusinessDb.Tool.Tests.Scaffolding;

/// <summary>New rows and documents, used from C# as their user would write it.</summary>
internal sealed class InsertTests
{
    private const string Schema = """
        CREATE EXTENSION ltree;
        CREATE DOMAIN grade AS int DEFAULT 3;
        CREATE TABLE item (
            id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, name text NOT NULL, note text, grade grade,
            is_new boolean NOT NULL DEFAULT true, shout text GENERATED ALWAYS AS (upper(name)) STORED);
        CREATE TABLE ticket (id uuid PRIMARY KEY DEFAULT gen_random_uuid());
        CREATE TABLE label (path ltree, lang varchar(2) DEFAULT 'en', PRIMARY KEY (path, lang));
        CREATE TABLE rate (
            id serial PRIMARY KEY, rank int NOT NULL DEFAULT 0 UNIQUE, base numeric NOT NULL DEFAULT 0 CHECK (base > 0),
            parts int NOT NULL DEFAULT 0 CHECK (12 / parts > 1), uses int NOT NULL DEFAULT 0 CHECK (uses >= 0));
        CREATE TABLE reading (day timestamp PRIMARY KEY, value int) PARTITION BY RANGE (day);
        CREATE TABLE reading_rest PARTITION OF reading DEFAULT;
        CREATE TABLE attachment (id int PRIMARY KEY, title text, CHECK (false) NO INHERIT);
        CREATE TABLE scan (PRIMARY KEY (id)) INHERITS (attachment);

        CREATE TABLE orders (shop text, number bigint, PRIMARY KEY (shop, number));
        CREATE TABLE order_lines (
            id serial PRIMARY KEY, order_number int NOT NULL, shop varchar(9) NOT NULL DEFAULT 'none', price money NOT NULL,
            FOREIGN KEY (order_number, shop) REFERENCES orders (number, shop));
        CREATE TABLE remarks (id serial PRIMARY KEY, line int REFERENCES order_lines, body text NOT NULL);

        CREATE TABLE account (id int PRIMARY KEY, code text UNIQUE, boss int REFERENCES account);
        CREATE TABLE transfer (
            id int PRIMARY KEY, payer int REFERENCES account, payee int REFERENCES account, code text REFERENCES account (code));
        """;

    private const string OwnCode = """
        using System;
        using System.Threading.Tasks;
        using BusinessDb;
        using Model;

        public static class Use
        {
            public static async Task<string> Defaults(BusinessDatabase db)
            {
                var (plain, chosen) = (Item.New(name: "tea"), Item.New(name: "jam", note: "n"));
                chosen.IsNewValue = false;
                await db.SaveAllAsync([plain, chosen]);
                return $"{plain.Id} {plain.Grade} {plain.IsNewValue} {plain.Shout}, {(await Item.FetchAsync(db, 2)).IsNewValue}";
            }

            public static async Task<string> UnusableDefaults(BusinessDatabase db)
            {
                var (first, second) = (Rate.New(rank: 0, @base: 1, parts: 2), Rate.New(rank: 1, @base: 3, parts: 4));
                await db.SaveAllAsync([first, second]);
                return $"{second.Rank} {second.Base} {second.Parts} {second.Uses}";
            }

            public static async Task<string> Keys(BusinessDatabase db)
            {
                var (ticket, label) = (Ticket.New(), Label.New(path: "a.b", lang: "de"));
                var reading = Reading.New(new DateTime(2020, 1, 1), 7);
                await db.SaveAllAsync([ticket, label, reading]);
                return $"{ticket.Id.Version} {(await Label.FetchAsync(db, "a.b", "de")).Lang} {reading.Value} {reading.IsNew}";
            }

            public static async Task<string> Document(BusinessDatabase db)
            {
                var order = Order.New(shop: "north", number: 5);
                order.Lines.Add(OrderLine.New(price: 1.5m));
                order.Lines.Add(OrderLine.New(price: 2m));
                order.Lines[0].Remarks.Add(Remark.New(body: "first"));
                await order.SaveAsync(db);

                var stale = await Order.FetchAsync(db, "north", 5);
                (order.Lines[0].Remarks[0].Body, stale.Lines[1].Price) = ("edited", 3m);
                await order.SaveAsync(db);
                var late = await stale.TrySaveAsync(db);
                var line = (await Order.FetchAsync(db, "north", 5)).Lines[0];
                return $"{line.Shop} {line.OrderNumber} {line.Price == 1.5m} {line.Remarks[0].Body} {late.Conflict?.Kind}";
            }
        }
        """;

    private string _database = null!;
    private Scaffolded _scaffolded = null!;
    private Type _use = null!;

    [OneTimeSetUp]
    public async Task ScaffoldAsync()
    {
        _database = await SharedServer.CreateDatabaseAsync(Schema);
        _scaffolded = await Scaffolded.FromAsync(
            _database, "item", "ticket", "label", "rate", "reading", "attachment", "scan",
            "--child", "order_lines:remarks", "--child", "orders:order_lines");
        _use = (await _scaffolded.BuildAsync(_database, OwnCode))["Item"].Type.Assembly.GetType("Use")!;
    }

    [TestCase("Defaults", "1 3 True TEA, False")]
    [TestCase("UnusableDefaults", "1 3 4 0")]
    [TestCase("Keys", "4 de 7 False")]
    [TestCase("Document", "north 5 True edited Changed")]
    public async Task New_objects_are_saved(string use, string outcome)
    {
        await using var db = BusinessDatabase.Create(_database);

        Assert.That(await (Task<string>)_use.GetMethod(use)!.Invoke(null, [db])!, Is.EqualTo(outcome));
    }

    [TestCase("public.item, inserts, updates, deletes")]
    [TestCase("public.attachment, updates, deletes")]
    [TestCase("public.scan, inserts, updates, deletes")]
    [TestCase("public.label, inserts, deletes")]
    [TestCase("public.orders, inserts, deletes, holds public.order_lines")]
    public void The_report_says_what_a_class_can_do(string line) => Assert.That(_scaffolded.Run.Lines, Has.One.EndsWith(line));

    [Test]
    public async Task A_column_chooses_among_foreign_keys() => Assert.That(
        (await Scaffolded.FromAsync(_database, "--child", "account:transfer:payee")).Files["Account"],
        Does.Contain("FROM public.transfer WHERE payee = @id ORDER BY id").And.Contain("ChildList<Transfer> Transfers"));

    [TestCase("account", "--child takes parent:child")]
    [TestCase("transfer:account", "public.account has no foreign key to public.transfer.")]
    [TestCase("account:transfer", "are: transfer_code_fkey (code), transfer_payee_fkey (payee), transfer_payer_fkey (payer).")]
    [TestCase("account:transfer:code", "transfer_code_fkey does not refer to the key, which is id.")]
    [TestCase("account:account", "would make public.account contain itself")]
    [TestCase("account:transfer:payer account:transfer:payee", "names public.transfer twice")]
    public async Task A_list_that_cannot_work_writes_nothing(string links, string cause)
    {
        var (run, files) = await Scaffolded.FromAsync(_database, [.. links.Split(' ').Select(link => $"--child={link}")]);

        Assert.That((run.ExitCode, files.Count), Is.EqualTo((2, 0)));
        Assert.That(run.Error, Does.Contain(cause));
    }
}
