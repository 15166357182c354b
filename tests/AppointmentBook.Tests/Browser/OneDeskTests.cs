using static Microsoft.Playwright.Assertions;

namespace AppointmentBook.Tests.Browser;

internal sealed class OneDeskTests : BrowserTest
{
    [Test]
    public async Task Typing_books_a_slot_of_that_day_and_text_stays_text()
    {
        const string Text = "<img src=x onerror=alert(1)> & \"Ada\"";
        var desk = await OpenAsync();
        await Expect(desk.Page.Locator(".slot")).ToHaveCountAsync(3 * 44);

        await desk.Slot("08:15").FillAsync(Text);
        await desk.ClickAsync("Next day");
        await desk.SeesAsync("08:15", "");
        await desk.ClickAsync("Previous day");

        await desk.SeesAsync("08:15", Text);
        Assert.That(await ColumnAsync(), Is.EqualTo($"08:15+15 {Text}"));
    }

    [Test]
    public async Task A_slot_is_lengthened_coloured_split_cleared_and_restored()
    {
        await BookAsync("08:00", "Ada");
        var desk = await OpenAsync();
        await desk.Slot("08:00").ClickAsync();

        await desk.Page.GetByLabel("Minutes").FillAsync("45");
        await desk.PressAsync("Enter");
        await Expect(desk.Box("08:00")).ToHaveCSSAsync("height", "90px");
        await Expect(desk.Box("08:45")).ToHaveCSSAsync("height", "30px");

        await desk.Page.GetByLabel("Green").CheckAsync();
        await desk.ClickAsync("Split");
        await desk.SeesAsync("08:22", "");
        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+22 Ada"));

        await desk.ClickAsync("Clear");
        await desk.SeesAsync("08:15", "");
        Assert.That(await ColumnAsync(), Is.Empty);

        await desk.ClickAsync("Undo");
        await desk.SeesAsync("08:22", "");
        await Expect(desk.Box("08:00")).ToHaveAttributeAsync("data-colour", "green");
        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+22 Ada"));
    }

    [Test]
    public async Task Dragging_moves_to_a_free_slot_and_asks_at_a_taken_one()
    {
        await BookAsync("08:00", "Ada");
        await BookAsync("09:00", "Ben");
        var desk = await OpenAsync();

        await desk.Box("08:00").Locator("time").DragToAsync(desk.Box("08:30", "Dr Birch"));
        await desk.SeesAsync("08:30", "Ada", "Dr Birch");
        await desk.Box("09:00").Locator("time").DragToAsync(desk.Box("08:30", "Dr Birch"));
        await desk.ClickAsync("Squeeze in");

        await desk.SeesAsync("08:37", "Ben", "Dr Birch");
        Assert.That((await ColumnAsync(1), await ColumnAsync(2)), Is.EqualTo(("", "08:30+7 Ada, 08:37+8 Ben")));
    }

    [Test]
    public async Task The_keyboard_alone_books_moves_shifts_and_splits()
    {
        await BookAsync("08:15", "Ben", doctorId: 2);
        var desk = await OpenAsync();
        await desk.Page.Locator("#day").FocusAsync();
        while (await desk.Page.Locator(".slot:focus-within").CountAsync() == 0)
        {
            await desk.PressAsync("Tab");
        }

        await desk.TypeAsync("Ada");
        await desk.PressAsync("F2", "ArrowRight", "ArrowDown", "Enter");
        await Expect(desk.Dialog).ToContainTextAsync("That time is taken");
        await desk.PressAsync("Tab", "Tab", "Tab", "Enter");
        await desk.SeesAsync("08:30", "Ben", "Dr Birch");
        await Expect(desk.Slot("08:15", "Dr Birch")).ToBeFocusedAsync();

        await desk.PressAsync("Tab", "Tab", "Tab", "Tab", "Enter");

        await desk.SeesAsync("08:22", "", "Dr Birch");
        Assert.That(await ColumnAsync(2), Is.EqualTo("08:15+7 Ada, 08:30+15 Ben"));
    }

    [Test]
    public async Task The_move_button_carries_an_appointment_to_another_day()
    {
        await BookAsync("08:00", "Ada");
        var desk = await OpenAsync();
        await desk.Slot("08:00").ClickAsync();

        await desk.ClickAsync("Move");
        await desk.ClickAsync("Next day");
        await desk.SeesAsync("08:00", "");
        await desk.Slot("09:00").ClickAsync();

        await desk.SeesAsync("09:00", "Ada");
        Assert.That(await ColumnAsync(), Is.Empty);
    }

    [Test]
    public async Task A_new_patient_is_edited_and_has_a_history()
    {
        await BookAsync("08:00", "<b>Ada</b>");
        var desk = await OpenAsync();
        await desk.Slot("08:00").ClickAsync();

        await desk.ClickAsync("New patient");
        await desk.Field("born").FillAsync("1980-01-02");
        await desk.Field("name").FillAsync("<i>Adele</i>");
        await desk.PressAsync("Enter");

        await Expect(desk.Page.Locator("#history")).ToContainTextAsync("Name: <b>Ada</b> <i>Adele</i>");
        await desk.Field("born").PressAsync("Backspace");
        await desk.Field("city").FillAsync("Halle");
        await desk.PressAsync("Enter");
        await Expect(desk.Page.Locator("#history li").Last).ToContainTextAsync("City: Halle");
        await Expect(desk.Page.Locator("#history del", new() { HasText = "1980" })).ToHaveCountAsync(0);
    }
}
