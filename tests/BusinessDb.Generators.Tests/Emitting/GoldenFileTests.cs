namespace BusinessDb.Generators.Tests.Emitting;

public sealed class GoldenFileTests
{
    [TestCase("Patient")]
    [TestCase("Reports")]
    public void The_generated_code_is_that_of_the_golden_file(string name)
    {
        var path = Repository.PathOf($"tests/BusinessDb.Generators.Tests/Emitting/Golden/{name}");
        var build = new Build(File.ReadAllText(path + ".txt"));
        if (Environment.GetEnvironmentVariable("BUSINESSDB_UPDATE_GOLDEN") == "1")
        {
            File.WriteAllText(path + ".generated.txt", build.Code);
        }

        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(
            build.Code,
            Is.EqualTo(File.ReadAllText(path + ".generated.txt")),
            "If the change is meant, run the tests once with BUSINESSDB_UPDATE_GOLDEN=1 and review the diff.");
    }
}
