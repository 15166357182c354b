namespace AppointmentBook.Tests.Browser;

internal abstract class BrowserTest : BookTest
{
    private readonly List<Desk> _desks = [];

    [TearDown]
    public async Task CloseDesksAsync()
    {
        Desk[] desks = [.. _desks];
        _desks.Clear();
        await Task.WhenAll(desks.Select(desk => desk.Page.Context.CloseAsync()));
        Assert.That(desks.SelectMany(desk => desk.ScriptErrors), Is.Empty);
    }

    protected async Task<Desk> OpenAsync(string? day = null)
    {
        var context = await Chromium.Browser.NewContextAsync(
            new() { ViewportSize = new() { Width = 1280, Height = 760 }, Locale = "en-GB" });
        var desk = new Desk(await context.NewPageAsync());
        _desks.Add(desk);
        await desk.Page.GotoAsync($"{SharedBook.Address}#{day ?? Day}");
        await desk.HasSavedAsync();
        return desk;
    }
}
