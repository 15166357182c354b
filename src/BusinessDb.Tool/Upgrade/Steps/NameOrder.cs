using System.Text.RegularExpressions;

namespace BusinessDb.Tool.Upgrade.Steps;

/// <summary>
/// The order of scripts: numbers by their value, letters whatever their case. No culture has a say, so that every
/// machine runs them in the same order.
/// </summary>
internal sealed partial class NameOrder : IComparer<string>
{
    public static readonly NameOrder Instance = new();

    public int Compare(string? x, string? y) => string.CompareOrdinal(Key(x), Key(y));

    public static string Key(string? name) => Number().Replace(
        EndOfVersion().Replace(Path.ChangeExtension(name ?? "", null).Normalize().ToLowerInvariant(), " __"),
        number => number.Value.TrimStart('0').PadLeft(40, '0'));

    // Flyway's V1__a comes before V1.1__b, though an underscore sorts after a dot.
    [GeneratedRegex("(?<=(^|/)v[0-9]+([._][0-9]+)*)__")]
    private static partial Regex EndOfVersion();

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();
}
