using System.Globalization;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Checking;

namespace BusinessDb.Tool.Tests.Checking;

internal sealed class StalenessTests
{
    private const string Schema = "CREATE TYPE mood AS ENUM ('sad'); CREATE TABLE t (pk int PRIMARY KEY, mood mood, spare int)";

    private const string Source = """
        [ConstraintMessage("t_pkey", "It exists.")]
        [FetchSql("SELECT * FROM t WHERE pk = @pk")] partial class T { public partial int Pk { get; } }
        """;

    [TestCase("ALTER TABLE t DROP spare", Source, "it no longer has { \"name\": \"spare\"")]
    [TestCase("ALTER TABLE t ALTER spare TYPE text", Source, "it now has { \"name\": \"spare\", \"type\": \"text\"")]
    [TestCase("ALTER TYPE mood ADD VALUE 'glad'", Source, "The labels of public.mood differ from the snapshot's.")]
    [TestCase("ALTER INDEX t_pkey RENAME TO t_key", Source, "The snapshot does not say that t_pkey is missing.")]
    [TestCase("ALTER TABLE t RENAME TO u", Source, "PostgreSQL's answer to this statement differs from the snapshot's.")]
    [TestCase("SELECT", "", "The snapshot holds statements, enums or constraints that the project no longer has.")]
    [TestCase("SELECT", "[FetchSql(\"TABLE t\")] partial class T;", "This statement is not in the snapshot.")]
    public async Task One_line_says_what_has_changed(string change, string sourceNow, string message)
    {
        using var folder = new ScratchFolder();
        var database = await SharedServer.CreateDatabaseAsync(Schema);
        var path = folder.Write(
            Snapshot.FileName, await new MemoryProject([MemoryProject.Usings, Source]).SnapshotAsync(database));
        await Sql.ExecuteAsync(database, change);

        var found = Staleness.Find(
            await new MemoryProject([MemoryProject.Usings, sourceNow]).SurveyAsync(database), path);

        Assert.That(
            found.Select(each => each.GetMessage(CultureInfo.InvariantCulture)),
            Has.One.Items.And.One.Contains(message));
    }
}
