using System.Globalization;
using System.Text;
using System.Text.Json;
using BusinessDb.Generators.Snapshots;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Tool.Tests.Snapshots;

internal sealed class SnapshotFormatTests
{
    private const string Schema = """
        CREATE TYPE mood AS ENUM ('sad', 'glad');
        CREATE TABLE person (pk int PRIMARY KEY, name varchar(20), mood mood NOT NULL);
        CREATE TABLE doctor () INHERITS (person);
        CREATE VIEW ruled AS TABLE person;
        CREATE RULE instead AS ON DELETE TO ruled DO INSTEAD NOTHING;
        """;

    private const string Source = """"
        [FetchSql("SELECT pk, name, mood, xmin, pg_backend_pid() FROM person WHERE pk = @pk")]
        [StoreSql("""
            UPDATE person SET name = @name, mood = @mood
            WHERE pk = @pk AND xmin = @xmin
            RETURNING xmin;
            """)]
        public partial class Person
        {
            public partial int Pk { get; }
            [Updatable] public partial string? Name { get; set; }
            [Updatable] public partial Mood Mood { get; set; }
            [RowVersion] public partial uint Xmin { get; }

            [ExecuteSql("DELETE FROM ruled WHERE now() < @at")]
            public static partial Task PurgeAsync(BusinessDatabase db, DateTime at);

            [QuerySql("SELECT \"nam\" FROM person")]
            public static partial Task<string> WrongAsync(BusinessDatabase db);
        }

        public enum Mood { Sad, Glad }
        """";

    // Users have committed files like this one. An addition needs a new revision, and any other change a new format.
    private const string Format1 = """
        {
          "format": 1,
          "statements": [
            {
              "sql": [
                "DELETE FROM ruled WHERE now() < $1"
              ],
              "parameters": ["timestamptz|timestamp"],
              "target": { "name": "public.ruled", "diverted": true }
            },
            {
              "sql": [
                "SELECT \"nam\" FROM person"
              ],
              "error": { "code": "42703", "message": "column \"nam\" does not exist", "hint": "Perhaps you meant to reference the column \"person.name\".", "position": 8 }
            },
            {
              "sql": [
                "SELECT pk, name, mood, xmin, pg_backend_pid() FROM person WHERE pk = $1"
              ],
              "parameters": ["integer"],
              "columns": [
                { "name": "pk", "type": "integer", "null": "never", "table": "public.person", "column": "pk" },
                { "name": "name", "type": "varchar(20)", "null": "possible", "why": "public.person.name has no NOT NULL", "table": "public.person", "column": "name" },
                { "name": "mood", "type": "public.mood", "null": "never", "table": "public.person", "column": "mood" },
                { "name": "xmin", "type": "xid", "null": "never", "table": "public.person", "column": "xmin" },
                { "name": "pg_backend_pid", "type": "integer", "null": "unknown", "why": "it is computed in a way that may or may not give NULL" }
              ]
            },
            {
              "sql": [
                "UPDATE person SET name = $1, mood = $2",
                "WHERE pk = $3 AND xmin = $4",
                "RETURNING xmin"
              ],
              "parameters": ["text", "unknown", "integer", "xid"],
              "columns": [
                { "name": "xmin", "type": "xid", "null": "never", "table": "public.person", "column": "xmin" }
              ],
              "target": { "name": "public.person", "relatives": ["public.doctor"] },
              "compares": [
                { "parameter": 3, "own": true },
                { "parameter": 4, "own": true }
              ],
              "stores": [
                { "parameter": 1, "sent": "text", "column": "public.person.name", "type": "varchar(20)" },
                { "parameter": 2, "sent": "public.mood", "column": "public.person.mood", "type": "public.mood" }
              ]
            }
          ],
          "enums": {
            "public.mood": ["sad", "glad"]
          }
        }

        """;

    private static readonly string Revision2 = Format1.Replace("\"format\": 1,", "\"format\": 1,\n  \"revision\": 2,");

    private static readonly MemoryProject Project = new([MemoryProject.Usings, Source]);

    private static IEnumerable<TestCaseData> Saved =>
    [
        Bytes("as written", Encoding.UTF8.GetBytes(Format1)),
        Bytes("BOM", [.. Encoding.UTF8.Preamble, .. Encoding.UTF8.GetBytes(Format1)]),
        Bytes("CRLF", Encoding.UTF8.GetBytes(Format1.ReplaceLineEndings("\r\n"))),
        Bytes("UTF-16", [.. Encoding.Unicode.Preamble, .. Encoding.Unicode.GetBytes(Format1)]),
        Bytes("UTF-16 without BOM", Encoding.BigEndianUnicode.GetBytes(Format1)),
        Bytes("minified", JsonSerializer.SerializeToUtf8Bytes(JsonElement.Parse(Format1))),
    ];

    [Test]
    public async Task Format_1_is_what_is_written_whatever_the_line_ends_of_the_source()
    {
        var database = await SharedServer.CreateDatabaseAsync(Schema);
        var fromWindows = new MemoryProject([MemoryProject.Usings, Source.ReplaceLineEndings("\r\n")]);

        Assert.That(await Project.SnapshotAsync(database), Is.EqualTo(Revision2));
        Assert.That(await fromWindows.SnapshotAsync(database), Is.EqualTo(Revision2));
        Assert.That((await fromWindows.BuildAsync(Format1)).Select(each => each.Id), Is.EqualTo(["BDB101"]));
    }

    [Test]
    public async Task PostgreSQL_18_gives_the_same_file() =>
        Assert.That(await Project.SnapshotAsync(await Postgres18.CreateDatabaseAsync(Schema)), Is.EqualTo(Revision2));

    [TestCaseSource(nameof(Saved))]
    public void It_reads_the_same_however_it_was_saved(byte[] file) => Assert.That(
        SnapshotWriter.Write(SnapshotReader.Read(SourceText.From(file, file.Length).ToString())), Is.EqualTo(Format1));

    [Test]
    public void Any_text_survives_as_valid_json()
    {
        const string Odd = "\"\\\t\r\u0001\uFFFD\uFEFF\u2028ä🙂\n=======";
        var snapshot = new Snapshot();
        snapshot.Add(new Description(new Request(Odd, [Odd])));

        var text = SnapshotWriter.Write(snapshot);

        Assert.That(SnapshotReader.Read(text).Find(new Request(Odd, [Odd])), Is.Not.Null);
        Assert.That(
            JsonElement.Parse(text).GetProperty("statements")[0].GetProperty("parameters")[0].GetString(),
            Is.EqualTo(Odd));
    }

    [TestCase("  \"enums\"", "<<<<<<< HEAD\n",
        "(51,1): error BDB112: businessdb.schema.json has a merge conflict at line 51. Run")]
    [TestCase("\"format\": 1", "\"format\": 2", "has format 2, but this version of BusinessDb reads format 1. Update")]
    [TestCase("\"position\": 8", "\"position\": \"8\"", "is damaged: line 15 should have a whole number. Run")]
    [TestCase("\"sad\"", "\"s\uFFFDd\"", "is neither UTF-8 nor UTF-16 with a byte-order mark. Run")]
    [TestCase(Format1, "", "is damaged: line 1 should have a value. Run")]
    public async Task An_unreadable_one_gets_one_diagnostic(string good, string bad, string message)
    {
        var findings = await Project.BuildAsync(Format1.Replace(good, bad));

        Assert.That(
            findings.Select(each => string.Create(CultureInfo.InvariantCulture, $"{each}")),
            Has.One.Items.And.One.Contains(message));
    }

    [Test]
    public void No_damage_gets_past_the_reader_as_another_exception()
    {
        var random = new Random(1);
        for (var at = 0; at < Format1.Length - 2; at++)
        {
            Assert.That(() => SnapshotReader.Read(Format1[..at]), Throws.TypeOf<SnapshotException>());
            var changed = Format1.Remove(at, 1).Insert(at, "{}[]\",:\\u-9\0".Substring(random.Next(12), 1));
            try
            {
                Assert.That(SnapshotReader.Read(changed).Statements, Is.Not.Empty);
            }
            catch (SnapshotException damage)
            {
                Assert.That(damage.Line, Is.InRange(1, Format1.Count(c => c == '\n') + 1));
            }
        }

        Assert.That(() => SnapshotReader.Read(new string('[', 100_000)), Throws.TypeOf<SnapshotException>());
    }

    private static TestCaseData Bytes(string name, byte[] file) => new TestCaseData(file).SetArgDisplayNames(name);
}
