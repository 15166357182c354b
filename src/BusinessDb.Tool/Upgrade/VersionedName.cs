using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using System.Text.RegularExpressions;

namespace BusinessDb.Tool.Upgrade;

/// <summary>A database's name taken apart: <c>clinic_v2</c> is version 2 of <c>clinic</c>.</summary>
internal sealed partial record VersionedName(string Stem, int Version)
{
    // PostgreSQL cuts a longer name short without an error.
    private const int MaxBytes = 63;

    /// <summary>What the names of clones begin with. The hash keeps it from any database of the user's.</summary>
    public string ClonePrefix
    {
        get
        {
            var hash = Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(Stem)), 0, 6);
            return $"{string.Concat(Stem.TakeWhile(char.IsAscii).Take(28))}_unfinished_{hash}_";
        }
    }

    public static VersionedName Parse(string name) => Suffix().Match(name) is { Success: true } suffix
        ? new(name[..suffix.Index], int.Parse(suffix.Groups[1].Value, CultureInfo.InvariantCulture))
        : new(name, 0);

    /// <summary>The name that a version has once the upgrade has succeeded.</summary>
    public string FinalName(int version)
    {
        var name = $"{Stem}_v{version}";
        return Encoding.UTF8.GetByteCount(name) <= MaxBytes
            ? name
            : throw new ToolException($"The name {name} is over PostgreSQL's {MaxBytes} bytes. Rename the database.");
    }

    /// <summary>The name that a version has until then.</summary>
    public string CloneName(int version) => $"{ClonePrefix}{version}";

    [GeneratedRegex(@"_v([0-9]{1,9})\z")]
    private static partial Regex Suffix();
}
