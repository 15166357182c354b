using BusinessDb.Resilience.Tests.Banking;

namespace BusinessDb.Resilience.Tests.Model;

internal sealed class ModelTests
{
    /// <summary>
    /// What the histories must reach, lest a change to their odds leave the test with nothing to find.
    /// </summary>
    private static readonly string[] Essential =
    [
        "Save Done", "Save Changed", "Save Deleted", "Save InvalidOperationException", "SaveAll Done",
        "SaveAll Changed", "Delete Done", "Delete Changed", "Create Done", "TryMerge Done", "TryMerge NotMerged",
        "MergeMine Done", "MergeTheirs Done", "MergeMine InvalidOperationException", "Refetch Done",
        "Refetch UnsavedChangesException", "Commit Done", "Rollback Done",
    ];

    [Test]
    public async Task Three_users_at_random_see_and_store_what_the_model_says([Values] bool oneTripSaves)
    {
        await using var bank = await Bank.CreateAsync(await SharedServer.GetAsync());
        await using var db = Bank.Connect(bank.ConnectionString, oneTripSaves);
        var reached = new List<string>();

        await Sampling.RunAsync(
            Step.Histories, first: 1, Sampling.Histories, async history => reached.AddRange(await RunAsync(history, bank, db)));

        Assert.That(reached.Distinct(), Is.SupersetOf(Essential));
        TestContext.Out.WriteLine($"{Sampling.Histories} histories, {reached.Count} steps.");
    }

    private static async Task<List<string>> RunAsync(Step[] history, Bank bank, BusinessDatabase db)
    {
        var model = new ModelBank();
        await using var real = await RealBank.CreateAsync(bank, db);
        var reached = new List<string>();
        foreach (var step in history.Where(model.Allows))
        {
            var outcome = model.Take(step);
            Sampling.Expect(step, "the outcome", outcome, await real.TakeAsync(step));
            reached.Add($"{step.Verb} {outcome.Split(' ')[0]}");
            for (var account = 0; account < Step.Accounts; account++)
            {
                for (var user = 0; user < Step.Users; user++)
                {
                    Sampling.Expect(step, $"user {user}'s {account}", model.Shown(user, account), real.Shown(user, account));
                }

                if (step.Verb is not (Verb.Fetch or Verb.Edit or Verb.Reject))
                {
                    Sampling.Expect(step, $"row {account}", model.Committed(account), await real.CommittedAsync(account));
                }
            }
        }

        return reached;
    }
}
