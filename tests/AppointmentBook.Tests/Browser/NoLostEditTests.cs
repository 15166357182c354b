using static Microsoft.Playwright.Assertions;

namespace AppointmentBook.Tests.Browser;

internal sealed class NoLostEditTests : BrowserTest
{
    [TestCase("", "Ada and Ben")]
    [TestCase("Cy", "Cy")]
    public async Task An_edit_made_while_ones_own_save_is_in_flight_is_saved_too(string before, string after)
    {
        if (before is not "")
        {
            await BookAsync("08:00", before);
        }

        var desk = await OpenAsync();
        var (sent, answer) = (new TaskCompletionSource(), new TaskCompletionSource());
        await desk.InterceptWritesAsync(async route =>
        {
            var response = await route.FetchAsync();
            sent.TrySetResult();
            await answer.Task;
            await route.FulfillAsync(new() { Response = response });
        });

        await desk.EnterAsync("08:00", "Ada");
        await sent.Task.WaitAsync(TimeSpan.FromSeconds(30));
        await desk.EnterAsync("08:00", after);
        answer.SetResult();

        await desk.HasSavedAsync();
        Assert.That(await ColumnAsync(), Is.EqualTo($"08:00+15 {after}"));
    }

    [Test]
    public async Task A_failed_save_keeps_its_edit_in_sight_on_another_day()
    {
        var desk = await OpenAsync();
        var isDown = true;
        await desk.InterceptWritesAsync(route => isDown ? route.AbortAsync() : route.ContinueAsync());

        await desk.EnterAsync("08:00", "Ada");
        await desk.ClickAsync("Next day");
        await desk.SeesAsync("08:00", "");
        await Expect(desk.Notices).ToContainTextAsync("Dr Alder, 08:00 is not saved");
        isDown = false;
        await desk.ClickAsync("Try again");

        await desk.HasSavedAsync();
        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+15 Ada"));
    }

    [Test]
    public async Task A_booking_whose_answer_is_lost_is_made_once()
    {
        var desk = await OpenAsync();
        var writes = 0;
        await desk.InterceptWritesAsync(async route =>
        {
            var response = await route.FetchAsync();
            await (++writes == 1 ? route.AbortAsync() : route.FulfillAsync(new() { Response = response }));
        });

        await desk.EnterAsync("08:00", "Ada");

        await desk.HasSavedAsync();
        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+15 Ada"));
    }

    [Test]
    public async Task A_refused_text_stays_until_it_is_mended_or_given_up()
    {
        var desk = await OpenAsync();
        var text = new string('x', 501);

        await desk.EnterAsync("08:00", text);

        await Expect(desk.Notices).ToContainTextAsync("at most 500 characters");
        await desk.SeesAsync("08:00", text);
        await desk.ClickAsync("Discard");
        await desk.SeesAsync("08:00", "");
    }

    [Test]
    public async Task Leaving_the_page_in_the_middle_of_typing_warns_and_saves()
    {
        var (desk, other) = (await OpenAsync(), await OpenAsync());
        var warning = new TaskCompletionSource<string>();
        desk.Page.Dialog += async (_, dialog) =>
        {
            warning.SetResult(dialog.Type);
            await dialog.AcceptAsync();
        };
        await desk.Slot("08:00").ClickAsync();
        await desk.TypeAsync("Ada");

        await desk.Page.GotoAsync("about:blank");

        Assert.That(await warning.Task.WaitAsync(TimeSpan.FromSeconds(30)), Is.EqualTo("beforeunload"));
        await other.SeesAsync("08:00", "Ada");
    }
}
