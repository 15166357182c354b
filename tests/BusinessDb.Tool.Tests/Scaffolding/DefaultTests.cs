using System.Text.RegularExpressions;

namespace BusinessDb.Tool.Tests.Scaffolding;

/// <summary>A row that SQL can insert can be made with <c>New</c>, whatever its table's defaults are.</summary>
[TestFixture(false)]
[TestFixture(true)]
internal sealed partial class DefaultTests(bool onPostgres18)
{
    private const string Schema = """
        CREATE FUNCTION never_run(int) RETURNS boolean IMMUTABLE LANGUAGE plpgsql AS $$ BEGIN RAISE 'was run'; END $$;
        CREATE TABLE member (id serial PRIMARY KEY, sponsor int CHECK (sponsor <> id), mail text NOT NULL DEFAULT '');
        CREATE UNIQUE INDEX one_mail ON member (lower(mail));
        CREATE TABLE profile (member serial PRIMARY KEY REFERENCES member, motto text);
        CREATE TABLE loan (
            id serial PRIMARY KEY, member int NOT NULL DEFAULT 0 REFERENCES member, clerk int DEFAULT 1 REFERENCES member,
            lent date NOT NULL DEFAULT current_date, due date NOT NULL, CONSTRAINT in_order CHECK (due >= lent));
        CREATE TABLE card (
            id serial PRIMARY KEY, member int NOT NULL, is_valid boolean NOT NULL DEFAULT true,
            is_main boolean NOT NULL DEFAULT false);
        CREATE UNIQUE INDEX one_valid ON card (member) WHERE is_valid;
        CREATE UNIQUE INDEX one_main ON card (member) WHERE is_main;
        CREATE TABLE draft (
            id serial PRIMARY KEY, signer text, is_signed boolean NOT NULL DEFAULT false, is_sent boolean NOT NULL DEFAULT false,
            made timestamptz NOT NULL DEFAULT now(), touched timestamptz NOT NULL DEFAULT now(), CHECK (touched >= made),
            CHECK (is_signed OR NOT is_sent), CHECK ((signer IS NULL AND NOT is_signed) OR signer IS NOT NULL));
        CREATE TABLE chain (
            id serial PRIMARY KEY, low int NOT NULL DEFAULT 1, high int NOT NULL DEFAULT 2, roof int NOT NULL,
            CONSTRAINT a CHECK (low < high), CONSTRAINT b CHECK (high < roof));
        CREATE TABLE guarded (
            id serial PRIMARY KEY, alone int NOT NULL DEFAULT 1 CHECK (never_run(alone)), paired int NOT NULL DEFAULT 1,
            other int, CHECK (never_run(paired) OR other > 0));
        CREATE TABLE node (id text PRIMARY KEY DEFAULT md5(random()::text), parent text CHECK (parent <> id));
        CREATE TABLE twin (id serial PRIMARY KEY REFERENCES member DEFERRABLE INITIALLY DEFERRED);
        """;

    private const string OwnCode = """
        using System;
        using System.Threading.Tasks;
        using BusinessDb;
        using Model;

        public static class Use
        {
            public static async Task<string> All(BusinessDatabase db)
            {
                await Member.New(mail: "").SaveAsync(db);
                var member = Member.New(mail: "ada@example.org");
                await member.SaveAsync(db);
                var profile = Profile.New(member: member.Id);
                var loan = Loan.New(member: member.Id, lent: new DateOnly(2001, 1, 1), due: new DateOnly(2001, 2, 1));
                await db.SaveAllAsync([profile, loan, Card.New(member.Id, isValid: true), Card.New(member.Id, isValid: false)]);
                return $"{profile.Member} {loan.Lent.Year} {loan.Clerk}";
            }
        }
        """;

    private string _database = null!;
    private Scaffolded _scaffolded = null!;

    [OneTimeSetUp]
    public async Task ScaffoldAsync()
    {
        _database = await (onPostgres18 ? Postgres18.CreateDatabaseAsync(Schema) : SharedServer.CreateDatabaseAsync(Schema));
        _scaffolded = await Scaffolded.FromAsync(_database, "--schema", "public");
    }

    [TestCase("Member", "mail")]
    [TestCase("Profile", "member")]
    [TestCase("Loan", "member lent")]
    [TestCase("Card", "is_valid")]
    [TestCase("Draft", "")]
    [TestCase("Chain", "low high")]
    [TestCase("Guarded", "paired")]
    [TestCase("Node", "")]
    [TestCase("Twin", "")]
    public void New_takes_a_column_only_if_its_default_could_be_refused(string name, string columns) => Assert.That(
        string.Join(' ', Taken().Matches(_scaffolded.Files[name]).Select(match => match.Groups[1].Value)), Is.EqualTo(columns));

    [Test]
    public void A_comment_names_the_rule() =>
        Assert.That(_scaffolded.Files["Loan"], Does.Contain("// New takes lent, as in_order could refuse its default.\n"));

    [Test]
    public async Task Rows_that_are_invalid_with_their_defaults_are_inserted()
    {
        var use = (await _scaffolded.BuildAsync(_database, OwnCode))["Loan"].Type.Assembly.GetType("Use")!;
        await using var db = BusinessDatabase.Create(_database);

        Assert.That(await (Task<string>)use.GetMethod("All")!.Invoke(null, [db])!, Is.EqualTo("2 2001 1"));
    }

    [Test]
    public async Task The_tool_needs_no_right_on_the_tables()
    {
        await Sql.ScalarAsync(_database, "CREATE ROLE without_rights");

        var scaffolded = await Scaffolded.FromAsync($"{_database};Options=-c role=without_rights", "--schema", "public");

        Assert.That(scaffolded.Files, Is.EquivalentTo(_scaffolded.Files));
    }

    [GeneratedRegex(@"// New takes (\w+)")]
    private static partial Regex Taken();
}
