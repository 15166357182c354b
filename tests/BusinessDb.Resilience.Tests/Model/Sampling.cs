using System.Globalization;
using CsCheck;

namespace BusinessDb.Resilience.Tests.Model;

/// <summary>Runs numbered random histories, and shrinks the first that fails.</summary>
internal static class Sampling
{
    public static uint Histories =>
        uint.Parse(Environment.GetEnvironmentVariable("BUSINESSDB_HISTORIES") ?? "100", CultureInfo.InvariantCulture);

    public static async Task RunAsync<T>(Gen<T[]> histories, uint first, uint count, Func<T[], Task> run)
    {
        // CsCheck seeds only a sample's first history, so each has its own sample. A longer one shrinks a failure.
        for (var number = first; number < first + count; number++)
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

        Task SampleAsync(string seed, int iterations) => histories.SampleAsync(
            run, seed: seed, iter: iterations, threads: 1, print: history => string.Join(Environment.NewLine, history));
    }

    // NUnit would record the failure of every history that is tried while shrinking.
    public static void Expect<T>(object step, string what, T expected, T actual)
    {
        if (Check.Print(expected) != Check.Print(actual))
        {
            throw new CsCheckException($"After '{step}', {what} is {Check.Print(actual)}, not {Check.Print(expected)}.");
        }
    }
}
