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
        Path.ChangeExtension(name ?? "", null).Normalize().ToLowerInvariant(),
        number => number.Value.TrimStart('0').PadLeft(40, '0'));

    [GeneratedRegex("[0-9]+")]
    private static partial Regex Number();
}
