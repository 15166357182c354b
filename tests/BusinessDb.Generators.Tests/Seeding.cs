using CsCheck;

namespace BusinessDb.Generators.Tests;

internal static class Seeding
{
    /// <summary>Gives the same values in every run. CsCheck's own seed fixes only the first.</summary>
    public static Gen<T> Seeded<T>(this Gen<T> values) => new Repeatable<T>(values);

    private sealed class Repeatable<T>(Gen<T> values) : Gen<T>
    {
        private readonly PCG _seeded = PCG.Parse("0000000000001");

        public override T Generate(PCG pcg, Size? min, out Size size)
        {
            lock (_seeded)
            {
                return values.Generate(_seeded, min, out size);
            }
        }
    }
}
