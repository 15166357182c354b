using BusinessDb.Tool.Connections;
using Npgsql;

namespace BusinessDb.Tool.Tests.Connections;

public sealed class ConnectionSettingsTests
{
    [TestCase("postgres://me:p%2Fw@db:6000/clinic", "db 6000 clinic me p/w")]
    [TestCase("postgresql://me:p@w:d;@db/my%20clinic", "db 5432 my clinic me p@w:d;")]
    [TestCase("postgres://me@[::1]:6000", "::1 6000 me me ")]
    [TestCase("postgres://%2Fsockets/clinic", "/sockets 5432 clinic  ")]
    [TestCase("postgres:///clinic?host=db&user=a@b&password=x+y", "db 5432 clinic a@b x+y")]
    [TestCase("postgres://a:1,b:2/clinic", "a:1,b:2 5432 clinic  ")]
    [TestCase(" Server=db;Database=clinic;User Id=me;Pwd='a;password=b' ", "db 5432 clinic me a;password=b")]
    public void Both_forms_are_read(string text, string expected) =>
        Assert.That(Summary(Resolve(text)), Is.EqualTo(expected));

    [Test]
    public void A_URL_keeps_its_demand_for_TLS() =>
        Assert.That(Resolve("postgres://db/clinic?sslmode=verify-full").SslMode, Is.EqualTo(SslMode.VerifyFull));

    [TestCase("Host=option;Database=a", "Host=variable;Database=b", "option 5432 a  ")]
    [TestCase(null, "Host=variable;Database=b", "variable 5432 b  ")]
    [TestCase(null, "", "pg 7000 c me ")]
    [TestCase("Database=a", "", "pg 7000 a me ")]
    [TestCase("postgres://option/a", "", "option 7000 a me ")]
    public void The_option_comes_first_then_our_variable_then_those_of_PostgreSQL(
        string? option, string variable, string expected)
    {
        var settings = Resolve(
            option, $"BUSINESSDB_CONNECTION {variable}", "PGHOST pg", "PGPORT 7000", "PGDATABASE c", "PGUSER me");

        Assert.That(Summary(settings), Is.EqualTo(expected));
    }

    [TestCase("", "--connection is empty.")]
    [TestCase("clinic", "--connection is not understood.")]
    [TestCase("host=db dbname=clinic password=x", "--connection is not understood.")]
    [TestCase("postgres://db:port/clinic", "--connection is no valid URL.")]
    [TestCase("postgres://db/clinic?sslmode=maybe", "--connection has no valid value for sslmode.")]
    [TestCase("postgres://db/clinic?colour=red", "--connection has a parameter that is none of host, port,")]
    [TestCase(null, "PGPORT has no valid value for port.")]
    public void What_cannot_be_read_is_refused(string? option, string message) => Assert.That(
        () => Resolve(option, "PGPORT many"), Throws.TypeOf<ToolException>().With.Message.StartsWith(message));

    private static NpgsqlConnectionStringBuilder Resolve(string? option, params string[] variables) =>
        ConnectionSettings.Resolve(
            option, name => variables.Select(line => line.Split(' ', 2)).FirstOrDefault(pair => pair[0] == name)?[1]);

    private static string Summary(NpgsqlConnectionStringBuilder settings) =>
        $"{settings.Host} {settings.Port} {settings.Database} {settings.Username} {settings.Password}";
}
