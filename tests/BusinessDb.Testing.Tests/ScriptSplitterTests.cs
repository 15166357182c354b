using BusinessDb.Testing.Scripts;

namespace BusinessDb.Testing.Tests;

public sealed class ScriptSplitterTests
{
    private static readonly string[] Whole =
    [
        "SELECT 'a;''b', \"c;\"\"d\"",
        @"SELECT 'a\', e'b\';', E'\\', U&'\0041;', date'\'",
        "SELECT E'a'\n  '\\';'",
        "SELECT $$;$$, $a$ $$; $A$; $a$, $ä$;$ä$",
        "SELECT a$b$, $1",
        "SELECT 1 -- ;'\n + /* ; /* ' */ ; */ 2",
        "CREATE RULE r AS ON INSERT TO t DO (SELECT 1; SELECT 2)",
        "create function f() returns int begin /* ; */ atomic select case when a then 1 end; select 2; end",
        "CREATE OR REPLACE PROCEDURE p() BEGIN ATOMIC SELECT t.end, 1 AS end; SELECT 2 AS case; END",
        "CREATE PROCEDURE p() BEGIN ATOMIC SELECT CASE WHEN a THEN 1. END; END",
        "CREATE FUNCTION begin(begin int) RETURNS int RETURN CASE WHEN true THEN 1 END",
        "CREATE VIEW v AS SELECT begin atomic FROM t",
        "BEGIN",
        "END",
    ];

    private static readonly string[] Separators = [";", ";;\n", ";\r\n-- it's;\r\n", "; /* $$ */\n\n", ";\n\uFEFF"];

    [Test]
    public void Any_statements_joined_in_any_way_come_apart_again_with_their_lines()
    {
        var random = new Random(1);
        for (var run = 0; run < 500; run++)
        {
            var script = "";
            var expected = new List<(string, int)>();
            foreach (var (sql, separator) in random.GetItems(Whole, run % 9).Zip(random.GetItems(Separators, 8)))
            {
                expected.Add((sql, 1 + script.Count('\n')));
                script += sql + separator;
            }

            Assert.That(ScriptSplitter.Split(script).Select(each => (each.Sql, each.Line)), Is.EqualTo(expected));
        }
    }

    [TestCase("SELECT 'a; SELECT 2")]
    [TestCase("SELECT $x$a; SELECT 2")]
    [TestCase("SELECT (1; SELECT 2")]
    public void What_is_never_closed_goes_to_the_server_whole(string script) =>
        Assert.That(ScriptSplitter.Split(script).Single().Sql, Is.EqualTo(script));

    [TestCase("SELECT 1;\n\\i other.sql", 2, @"\i is a command of psql")]
    [TestCase("SELECT 1\n\\gexec", 2, @"\gexec is a command of psql")]
    [TestCase("\\set ON_ERROR_STOP off", 1, @"\set is a command of psql")]
    [TestCase("\nCOPY t FROM stdin;\n1\n", 2, "The rows of this COPY never end.")]
    [TestCase("COPY t FROM stdin; DROP TABLE u;\n1\n\\.", 1, "The rows of this COPY must begin on the next line.")]
    public void What_cannot_be_run_is_refused_with_its_line(string script, int line, string message)
    {
        var error = Assert.Throws<ScriptException>(() => ScriptSplitter.Split(script));

        Assert.That(error.Message, Does.StartWith(message));
        Assert.That(error.Line, Is.EqualTo(line));
    }
}
