using System.Text.RegularExpressions;

namespace BusinessDb.Generators.Tests.Fixing;

/// <summary>Source that shows what a fix does to it, as <c>«before»«after»</c> at each place.</summary>
internal static partial class Change
{
    public static string Before(string marked) => Pair().Replace(marked, "$1");

    public static string After(string marked) => Pair().Replace(marked, "$2");

    [GeneratedRegex("«([^»]*)»«([^»]*)»")]
    private static partial Regex Pair();
}
