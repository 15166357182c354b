using Microsoft.Playwright;
using static Microsoft.Playwright.Assertions;

namespace AppointmentBook.Tests.Browser;

/// <summary>One person at the book, in a browser context of their own.</summary>
internal sealed class Desk
{
    public Desk(IPage page)
    {
        Page = page;
        page.PageError += (_, error) => ScriptErrors.Add(error);
    }

    public IPage Page { get; }

    public List<string> ScriptErrors { get; } = [];

    public ILocator Dialog => Page.Locator("dialog");

    public ILocator Notices => Page.Locator("#notices");

    public ILocator Slot(string time, string doctor = "Dr Alder") => Page.Locator($"[aria-label='{doctor}, {time}']");

    public ILocator Box(string time, string doctor = "Dr Alder") => Slot(time, doctor).Locator("..");

    public ILocator Field(string name) => Page.Locator($"#patient [name={name}]");

    public Task ClickAsync(string button) =>
        Page.GetByRole(AriaRole.Button, new() { Name = button, Exact = true }).ClickAsync();

    public async Task PressAsync(params string[] keys)
    {
        foreach (var key in keys)
        {
            await Page.Keyboard.PressAsync(key);
        }
    }

    public Task TypeAsync(string text) => Page.Keyboard.TypeAsync(text);

    /// <summary>Replaces a slot's text and leaves it.</summary>
    public async Task EnterAsync(string time, string text)
    {
        await Slot(time).FillAsync(text);
        await PressAsync("Enter");
    }

    public Task SeesAsync(string time, string text, string doctor = "Dr Alder") =>
        Expect(Slot(time, doctor)).ToHaveValueAsync(text);

    public Task HasSavedAsync() => Expect(Page.Locator("#status")).ToHaveTextAsync("All saved");

    /// <summary>Lets <paramref name="handle"/> decide the fate of each request that writes.</summary>
    public Task InterceptWritesAsync(Func<IRoute, Task> handle) => Page.RouteAsync(
        "**/api/appointments{,/*}", route => route.Request.Method is "GET" ? route.ContinueAsync() : handle(route));
}
