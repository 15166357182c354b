using static Microsoft.Playwright.Assertions;

namespace AppointmentBook.Tests.Browser;

internal sealed class Screenshots : BrowserTest
{
    /// <summary>Leaves the picture of the docs in the test's output folder.</summary>
    [Test]
    public async Task The_conflict_dialog_shows_over_the_demo_data()
    {
        var today = $"{DateOnly.FromDateTime(DateTime.Now):O}";
        var (mine, theirs) = (await OpenAsync(today), await OpenAsync(today));
        await mine.Slot("08:15").ClickAsync();
        await mine.Field("phone").FillAsync("555-0199");
        await mine.Slot("08:15").FillAsync("Check-up, fasting");
        await theirs.EnterAsync("08:15", "Check-up and flu jab");
        await theirs.HasSavedAsync();

        await mine.Slot("08:15").BlurAsync();

        await Expect(mine.Dialog.Locator("td")).ToHaveCountAsync(3);
        var path = Path.Combine(TestContext.CurrentContext.WorkDirectory, "conflict-dialog.png");
        await mine.Page.ScreenshotAsync(new() { Path = path });
        TestContext.AddTestAttachment(path);
    }
}
