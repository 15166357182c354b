using CsCheck;

namespace BusinessDb.Generators.Tests.Sql;

/// <summary>Random pieces of SQL, full of characters that mean something outside their quotes.</summary>
internal static class Fragments
{
    public static readonly Gen<string> Noise = Gen
        .OneOfConst(
            "@p", "'", "\"", "\\", "$", "$$", "$1", "--", "/*", "*/", ";", ":x", "\n", "\r\n", " ", "e", "ä", "(")
        .Array[0, 6]
        .Select(parts => string.Concat(parts));

    /// <summary>A string constant in any of its forms, with its value.</summary>
    public static readonly Gen<(string Sql, string Value)> String = Gen.Select(Noise, Gen.Int[0, 5], (value, form) =>
    {
        var (doubled, escaped) = (value.Replace("'", "''"), value.Replace("\\", "\\\\").Replace("'", "\\'"));
        return (form switch
        {
            0 => $"'{doubled}'",
            1 => $"E'{escaped}'",
            2 => $"e'' -- '\n'{escaped}'",
            3 => $"U&'{doubled.Replace("\\", "\\\\")}'",
            4 => $"$tag_1${value}$tag_1$",
            _ => $"''\r\n'{doubled}'",
        }, value);
    });

    public static readonly Gen<string> Gap = Gen.Select(Noise, Gen.Int[0, 4], (noise, form) => form switch
    {
        0 => " ",
        1 => "\r\n\t",
        2 => $" --{noise.Replace('\n', ' ').Replace('\r', ' ')}\n",
        3 => $"/* {noise.Replace("*", "")} */",
        _ => $"/* /* {noise.Replace("*", "")} */ @p ' */",
    });
}
