using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Tests.Scaffolding;

namespace BusinessDb.Tool.Tests.Checking;

/// <summary>Holds the rules' tables of types against what the runtime and PostgreSQL really do.</summary>
internal sealed class ReadersTests
{
    private readonly Lazy<Task<string>> _database =
        new(() => SharedServer.CreateDatabaseAsync(SampleValues.Extensions));

    [Test]
    public async Task The_table_says_what_the_runtime_reads()
    {
        string[] scalars = [.. Readers.ByType.Values.SelectMany(each => each).Distinct()];
        var classes = scalars.Select((scalar, index) => $$"""
            [FetchSql("SELECT @v AS v")] public partial class C{{index}} { public partial {{scalar}} V { get; } }
            """);
        var assembly = new MemoryProject([MemoryProject.Usings, .. classes]).Load();
        await using var connection = await Sql.OpenAsync(await _database.Value);

        var disagreements = new List<string>();
        foreach (var (type, listed) in Readers.ByType)
        {
            foreach (var (index, scalar) in scalars.Index())
            {
                var reads = true;
                try
                {
                    await new LoadedClass(assembly.GetType($"C{index}")!)
                        .ReadAsync(connection, $"SELECT {SampleValues.Of(type)} v");
                }
                catch (FieldMappingException)
                {
                    reads = false;
                }

                if (reads != listed.Contains(scalar) && !(reads && IsRawReading(type, scalar)))
                {
                    disagreements.Add(
                        $"{Readers.WithoutNamespaces(scalar)} {(reads ? "reads" : "does not read")} {type}");
                }
            }
        }

        Assert.That(string.Join('\n', disagreements), Is.Empty);
    }

    [TestCase("numeric", "1.5", "integer")]
    [TestCase("numeric", "1.234", "numeric(5,2)")]
    [TestCase("numeric", "1.00000000000000000001", "double precision")]
    [TestCase("bigint", "9007199254740993", "double precision")]
    [TestCase("double precision", "0.1", "real")]
    [TestCase("double precision", "0.12345678901234567", "numeric")]
    [TestCase("timestamp", "2020-01-01 10:00", "date")]
    [TestCase("timestamp", "2020-01-01 10:00:00.5", "timestamp(0)")]
    [TestCase("timestamptz", "2020-03-29 02:30+02", "date")]
    [TestCase("timestamp", "2020-03-29 02:30", "timestamptz")]
    [TestCase("timetz", "10:00+07", "time")]
    [TestCase("interval", "2 days", "time")]
    [TestCase("inet", "10.0.0.1/8", "cidr")]
    [TestCase("text", "abcdef", "varchar(5)")]
    public async Task A_cast_that_is_called_lossy_changes_a_value(string from, string value, string to)
    {
        var isKept = await Sql.ScalarAsync(
            await _database.Value,
            $"SET timezone = 'Europe/Berlin'; SELECT v::{to}::{from} = v FROM CAST('{value}' AS {from}) v");

        Assert.That(isKept, Is.False);
        Assert.That(Losses.OfValue(DataType.Parse(from), DataType.Parse(to)), Is.Not.Null);
    }

    [TestCase("integer", "bigint")]
    [TestCase("bigint", "integer")]
    [TestCase("numeric(5,0)", "integer")]
    [TestCase("numeric(5,2)", "numeric")]
    [TestCase("real", "double precision")]
    [TestCase("varchar(5)", "text")]
    [TestCase("name", "varchar(63)")]
    [TestCase("date", "timestamp")]
    [TestCase("timestamp", "timestamp(6)")]
    public void A_cast_that_keeps_a_value_or_fails_is_not_called_lossy(string from, string to) =>
        Assert.That(Losses.OfValue(DataType.Parse(from), DataType.Parse(to)), Is.Null);

    // Npgsql will read a time as a count since 2000. That is never what a field means, so the rules refuse it.
    private static bool IsRawReading(string type, string scalar) => (type, Readers.WithoutNamespaces(scalar))
        is ("date", "int") or ("time" or "timestamp" or "timestamptz", "long")
        or ("daterange", "NpgsqlRange<int>") or ("tsrange" or "tstzrange", "NpgsqlRange<long>");
}
