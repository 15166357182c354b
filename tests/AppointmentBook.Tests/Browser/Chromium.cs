using Microsoft.Playwright;

namespace AppointmentBook.Tests.Browser;

/// <summary>The one browser of this test run. Where there is none, the tests in this namespace are skipped.</summary>
[SetUpFixture]
internal sealed class Chromium
{
    private static readonly string[] Names = ["chromium", "chromium-browser"];
    private static IPlaywright? _playwright;

    public static IBrowser Browser { get; private set; } = null!;

    [OneTimeSetUp]
    public static async Task LaunchAsync()
    {
        var program = (Environment.GetEnvironmentVariable("PATH") ?? "").Split(Path.PathSeparator)
            .SelectMany(folder => Names, Path.Combine)
            .FirstOrDefault(File.Exists);
        if (program is null)
        {
            Assert.Ignore("Install Chromium, so that 'chromium' is on PATH.");
        }

        Assertions.SetDefaultExpectTimeout(30_000);
        _playwright = await Playwright.CreateAsync();
        Browser = await _playwright.Chromium.LaunchAsync(new()
        {
            ExecutablePath = program,
            Args =
            [
                "--disable-gpu", "--disable-quic", "--no-first-run", "--disable-background-networking",
                "--disable-component-update", "--disable-sync",
            ],
        });
    }

    [OneTimeTearDown]
    public static async Task CloseAsync()
    {
        await (Browser?.DisposeAsync() ?? default);
        _playwright?.Dispose();
    }
}
