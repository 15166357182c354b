using static Microsoft.Playwright.Assertions;

namespace AppointmentBook.Tests.Browser;

internal sealed class TwoDeskTests : BrowserTest
{
    [Test]
    public async Task Typing_goes_on_while_another_recolours_and_moves_the_appointment()
    {
        await BookAsync("08:00", "Ada");
        var (mine, theirs) = (await OpenAsync(), await OpenAsync());
        await mine.Slot("08:00").FillAsync("Ada, ba");

        await theirs.Slot("08:00").ClickAsync();
        await theirs.Page.GetByLabel("Red", new() { Exact = true }).CheckAsync();
        await theirs.Box("08:00").Locator("time").DragToAsync(theirs.Box("09:00", "Dr Birch"));
        await mine.SeesAsync("09:00", "Ada, ba", "Dr Birch");
        await mine.TypeAsync("ck pain\n");

        await theirs.SeesAsync("09:00", "Ada, back pain", "Dr Birch");
        await Expect(theirs.Box("09:00", "Dr Birch")).ToHaveAttributeAsync("data-colour", "red");
    }

    [TestCase("mine", "Mine")]
    [TestCase("theirs", "<b>Theirs</b>")]
    public async Task Two_edits_of_one_field_give_a_choice(string choice, string expected)
    {
        await BookAsync("08:00", "Ada");
        var (mine, theirs) = (await OpenAsync(), await OpenAsync());
        await mine.Slot("08:00").FillAsync("Mine");
        await theirs.EnterAsync("08:00", "<b>Theirs</b>");
        await theirs.HasSavedAsync();

        await mine.PressAsync("Enter");
        await Expect(mine.Dialog.Locator("td")).ToHaveTextAsync(["Ada", "Mine", "<b>Theirs</b>"]);
        await mine.Dialog.Locator($"[value={choice}]").CheckAsync();
        await mine.ClickAsync("Keep what I chose");

        await mine.HasSavedAsync();
        await mine.SeesAsync("08:00", expected);
        await theirs.SeesAsync("08:00", expected);
    }

    [Test]
    public async Task Nothing_is_preselected_and_nothing_is_saved_without_a_choice()
    {
        await BookAsync("08:00", "Ada");
        var (mine, theirs) = (await OpenAsync(), await OpenAsync());
        await mine.Slot("08:00").FillAsync("Mine");
        await theirs.EnterAsync("08:00", "Theirs");
        await theirs.HasSavedAsync();

        await mine.PressAsync("Enter");
        await Expect(mine.Dialog.Locator("[type=radio]:not(:checked)")).ToHaveCountAsync(2);
        await mine.ClickAsync("Keep what I chose");
        await Expect(mine.Dialog.Locator("[value=mine]")).ToBeFocusedAsync();
        await mine.ClickAsync("Decide later");

        await Expect(mine.Notices).ToContainTextAsync("Someone else has changed it too");
        await mine.SeesAsync("08:00", "Mine");
        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+15 Theirs"));
    }

    [Test]
    public async Task A_free_slot_that_both_fill_is_a_conflict_that_can_wait_and_can_recur()
    {
        var (mine, theirs) = (await OpenAsync(), await OpenAsync());
        await mine.Slot("08:00").FillAsync("Ada");
        await theirs.EnterAsync("08:00", "Ben");
        await theirs.HasSavedAsync();

        await mine.PressAsync("Enter");
        await Expect(mine.Dialog.Locator("td")).ToHaveTextAsync(["empty", "Ada", "Ben"]);
        await mine.PressAsync("Space", "Enter", "Escape");
        await mine.ClickAsync("Try again");
        await Expect(mine.Dialog).ToBeVisibleAsync();
        await theirs.EnterAsync("08:00", "Bert");
        await theirs.HasSavedAsync();
        await mine.Dialog.Locator("[value=mine]").CheckAsync();
        await mine.ClickAsync("Keep what I chose");

        await Expect(mine.Dialog.Locator("td")).ToHaveTextAsync(["Ben", "Ada", "Bert"]);
        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+15 Bert"));
    }

    [Test]
    public async Task A_deleted_appointment_says_so_and_can_be_booked_again()
    {
        await BookAsync("08:00", "Ada", minutes: 30);
        var (mine, theirs) = (await OpenAsync(), await OpenAsync());
        await mine.Slot("08:00").FillAsync("Ada, urgent");

        await theirs.Slot("08:00").ClickAsync();
        await theirs.ClickAsync("Clear");
        await Expect(mine.Notices).ToContainTextAsync("Someone else has deleted it");
        await mine.TypeAsync("!\n");
        await Expect(mine.Dialog).ToContainTextAsync("Text: Ada, urgent!");
        await mine.ClickAsync("Book it again");

        await theirs.SeesAsync("08:00", "Ada, urgent!");
        Assert.That(await ColumnAsync(), Is.EqualTo("08:00+30 Ada, urgent!"));
    }

    [Test]
    public async Task Edits_to_a_patients_two_tables_merge_even_without_live_updates()
    {
        var patient = await SendAsync("POST", "patients", new { name = "Ada" });
        await BookAsync("08:00", "Check-up", patientId: patient.Id);
        var (mine, theirs) = (await OpenAsync(), await OpenAsync());
        await mine.Page.RouteAsync("**/api/patients", route => route.AbortAsync());
        await mine.Slot("08:00").ClickAsync();
        await theirs.Slot("08:00").ClickAsync();
        await theirs.Field("city").FillAsync("Halle");
        await theirs.PressAsync("Enter");
        await theirs.HasSavedAsync();

        await mine.Field("phone").FillAsync("555");
        await mine.PressAsync("Enter");

        await Expect(theirs.Field("phone")).ToHaveValueAsync("555");
        await Expect(theirs.Field("city")).ToHaveValueAsync("Halle");
        await Expect(mine.Field("city")).ToHaveValueAsync("Halle");
    }

    [Test]
    public async Task Typing_stays_with_its_patient_when_the_slot_gets_another()
    {
        var patient = await SendAsync("POST", "patients", new { name = "Ada" });
        var booked = await BookAsync("08:00", "Check-up", patientId: patient.Id);
        var desk = await OpenAsync();
        await desk.Slot("08:00").ClickAsync();
        await desk.Field("city").FillAsync("Hal");

        await SendAsync("PATCH", $"appointments/{booked.Id}", new { patientId = 1 }, booked.ETag);
        await Expect(desk.Box("08:00")).ToContainTextAsync("Paula Pebble");
        await desk.TypeAsync("le\n");

        await desk.HasSavedAsync();
        Assert.That((await SendAsync("GET", $"patients/{patient.Id}"))["city"], Is.EqualTo("Halle"));
    }
}
