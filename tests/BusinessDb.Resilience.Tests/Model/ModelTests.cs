using System.Globalization;
using BusinessDb.Resilience.Tests.Banking;
using CsCheck;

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

    private static uint Histories =>
        uint.Parse(Environment.GetEnvironmentVariable("BUSINESSDB_HISTORIES") ?? "100", CultureInfo.InvariantCulture);

    [Test]
    public async Task Three_users_at_random_see_and_store_what_the_model_says([Values] bool oneTripSaves)
    {
        await using var bank = await Bank.CreateAsync(await SharedServer.GetAsync());
        await using var db = Bank.Connect(bank.ConnectionString, oneTripSaves);
        var reached = new List<string>();

        // CsCheck seeds only a sample's first history, so each has its own sample. A longer one shrinks a failure.
        for (var number = 1u; number <= Histories; number++)
        {
            var seed = new PCG(stream: 1, seed: number * 0x9E3779B97F4A7C15).ToString();
            try
            {
                await SampleAsync(seed, iterations: 1);
            }
            catch (CsCheckException)
            {
                await SampleAsync(seed, iterations: 2000);
                throw;
            }
        }

        Assert.That(reached.Distinct(), Is.SupersetOf(Essential));
        TestContext.Out.WriteLine($"{Histories} histories, {reached.Count} steps.");

        Task SampleAsync(string seed, int iterations) => Step.Histories.SampleAsync(
            async history => reached.AddRange(await RunAsync(history, bank, db)),
            seed: seed,
            iter: iterations,
            threads: 1,
            print: history => string.Join(Environment.NewLine, history.AsEnumerable()));
    }

    private static async Task<List<string>> RunAsync(Step[] history, Bank bank, BusinessDatabase db)
    {
        var model = new ModelBank();
        await using var real = await RealBank.CreateAsync(bank, db);
        var reached = new List<string>();
        foreach (var step in history.Where(model.Allows))
        {
            var outcome = model.Take(step);
            Expect(step, "the outcome", outcome, await real.TakeAsync(step));
            reached.Add($"{step.Verb} {outcome.Split(' ')[0]}");
            for (var account = 0; account < Step.Accounts; account++)
            {
                for (var user = 0; user < Step.Users; user++)
                {
                    Expect(step, $"user {user}'s {account}", model.Shown(user, account), real.Shown(user, account));
                }

                if (step.Verb is not (Verb.Fetch or Verb.Edit or Verb.Reject))
                {
                    Expect(step, $"row {account}", model.Committed(account), await real.CommittedAsync(account));
                }
            }
        }

        return reached;
    }

    // NUnit would record the failure of every history that is tried while shrinking.
    private static void Expect<T>(Step step, string what, T expected, T actual)
    {
        if (Check.Print(expected) != Check.Print(actual))
        {
            throw new CsCheckException(
                $"After '{step}', {what} is {Check.Print(actual)}, not {Check.Print(expected)}.");
        }
    }
}
