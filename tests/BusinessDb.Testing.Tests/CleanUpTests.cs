using System.Runtime.Versioning;
using BusinessDb.Testing.Programs;

namespace BusinessDb.Testing.Tests;

[Platform("Linux")]
[SupportedOSPlatform("linux")]
[Parallelizable(ParallelScope.Children)]
public sealed class CleanUpTests
{
    [Test]
    public async Task Disposal_returns_only_when_everything_is_gone()
    {
        using var owner = await ReadyOwnerAsync();

        owner.Process.StandardInput.Close();
        await owner.Process.WaitForExitAsync();

        Assert.That(owner.Folders, Is.Empty);
        AssertNothingIsLeft(owner);
    }

    [TestCase("INT")]
    [TestCase("TERM")]
    [TestCase("KILL")]
    public async Task Nothing_is_left_after_a_signal_to_the_whole_process_group(string signal)
    {
        using var owner = await ReadyOwnerAsync();

        await owner.SignalGroupAsync(signal);

        // A test runner that was started in the background passes on an ignored SIGINT.
        owner.Process.StandardInput.Close();
        AssertNothingIsLeft(owner);
    }

    [Test]
    public async Task Nothing_is_left_after_a_kill_of_the_whole_process_tree()
    {
        using var owner = await ReadyOwnerAsync();

        owner.Process.Kill(entireProcessTree: true);

        AssertNothingIsLeft(owner);
    }

    [Test]
    public void Nothing_is_left_after_a_kill_while_the_server_is_being_made()
    {
        using var owner = new Owner();
        Assert.That(() => owner.Folders.Any(folder => Directory.Exists($"{folder}/data")), Is.True.After(60_000, 10));

        owner.Process.Kill();

        AssertNothingIsLeft(owner);
    }

    [Test]
    public async Task Root_is_told_of_a_temporary_folder_that_the_server_cannot_reach()
    {
        using var owner = new Owner((temp, _) => File.SetUnixFileMode(temp, Private));

        await AssertOnlyRootIsToldAsync(owner, $"cannot reach the temporary folder {owner.Temp}/. Set TMPDIR");
    }

    [Test]
    public async Task Root_is_told_of_programs_that_the_server_cannot_reach()
    {
        using var owner = new Owner((temp, environment) =>
        {
            var link = Path.Combine(Directory.CreateDirectory($"{temp}/private", Private).FullName, "bin");
            Directory.CreateSymbolicLink(link, PostgresPrograms.Find()!.Folder);
            environment[PostgresPrograms.Variable] = link;
        });

        await AssertOnlyRootIsToldAsync(owner, $"cannot reach the programs in {owner.Temp}/private/bin. Move them");
    }

    private static UnixFileMode Private => UnixFileMode.UserRead | UnixFileMode.UserWrite | UnixFileMode.UserExecute;

    // Any other user runs the server under their own name, and so reaches their own folders.
    private static async Task AssertOnlyRootIsToldAsync(Owner owner, string message)
    {
        owner.Process.StandardInput.Close();

        var output = await owner.Process.StandardOutput.ReadToEndAsync();

        Assert.That(output, Does.Contain(Environment.IsPrivilegedProcess ? message : "ready"));
        AssertNothingIsLeft(owner);
    }

    private static async Task<Owner> ReadyOwnerAsync()
    {
        var owner = new Owner();
        Assert.That(await owner.Process.StandardOutput.ReadLineAsync(), Is.EqualTo("ready"));
        Assert.That(owner.Folders, Has.Length.EqualTo(1));
        Assert.That(owner.Processes, Is.Not.Empty);
        return owner;
    }

    private static void AssertNothingIsLeft(Owner owner)
    {
        Assert.That(() => owner.Processes.ToList(), Is.Empty.After(60_000, 50));
        Assert.That(owner.Folders, Is.Empty);
    }
}
