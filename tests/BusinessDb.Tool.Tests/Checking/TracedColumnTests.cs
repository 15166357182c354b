using System.Text.RegularExpressions;
using BusinessDb.Generators;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Checking;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;

namespace BusinessDb.Tool.Tests.Checking;

/// <summary>With a snapshot, a field's own assignment is the one to the column that it is read from, whatever its name.</summary>
internal sealed class TracedColumnTests
{
    private const string Source = """
        [FetchSql("SELECT * FROM v WHERE pk = @pk")]
        [StoreSql("UPDATE allergy SET narrative = @reaction, kind = @kind WHERE pk = @pk AND xmin = @mine RETURNING xmin AS mine")]
        [StoreSql("UPDATE archive SET reaction = @reaction, kind = @kind WHERE pk = @pk AND xmin = @copy RETURNING xmin AS copy")]
        public partial class Allergy
        {
            public partial int Pk { get; }
            [Updatable] public partial string? Reaction { get; set; }
            [Updatable] public partial string? Kind { get; set; }
            [RowVersion] public partial uint Mine { get; }
            [RowVersion] public partial uint Copy { get; }
        }
        """;

    [TestCase(true, "narrative:Reaction kind:Kind reaction: kind:")]
    [TestCase(false, "narrative: kind: reaction:Reaction kind:")]
    public async Task The_snapshot_tells_the_own_column_from_a_copy(bool hasSnapshot, string assignments)
    {
        var project = new MemoryProject([MemoryProject.Usings, Source]);
        var snapshot = await project.SnapshotAsync(await SharedServer.CreateDatabaseAsync("""
            CREATE TABLE allergy (pk int PRIMARY KEY, narrative text, kind text);
            CREATE TABLE archive (pk int PRIMARY KEY, reaction text, kind text);
            CREATE VIEW v AS
                SELECT pk, narrative AS reaction, a.kind, a.xmin AS mine, b.xmin AS copy FROM allergy a JOIN archive b USING (pk);
            """));

        var code = CSharpGeneratorDriver
            .Create(
                [new BusinessObjectGenerator().AsSourceGenerator()],
                hasSnapshot ? [new SnapshotText($"/app/{Snapshot.FileName}", snapshot)] : [])
            .RunGenerators(project.Sources).GetRunResult().GeneratedTrees.Single().ToString();

        var items = Regex.Matches(code, """new\("(\w+)", "\{\d\}"(?:, Fields\.(\w+))?\)""");
        Assert.That(string.Join(' ', items.Select(item => $"{item.Groups[1]}:{item.Groups[2]}")), Is.EqualTo(assignments));
    }
}
