using System.Globalization;
using System.Text.RegularExpressions;

namespace BusinessDb.Generators.Snapshots;

/// <summary>A PostgreSQL type as a snapshot spells it, taken apart: <c>numeric(5,2)[]</c>.</summary>
/// <param name="Name">The type, or an array's element type, without facets.</param>
/// <param name="IsArray">Whether it is an array.</param>
/// <param name="Size">The length of a text, the digits of a number, or a time's digits after the point.</param>
/// <param name="Scale">A number's digits after the point.</param>
internal sealed record DataType(string Name, bool IsArray, int? Size, int? Scale)
{
    private static readonly Regex Parts = new(
        @"^(.*?)(?:\(([0-9]{1,9})(?:,(-?[0-9]{1,9}))?\))?(\[\])?\z", RegexOptions.Singleline);

    public static DataType Parse(string type)
    {
        var parts = Parts.Match(type).Groups;
        return new DataType(parts[1].Value, parts[4].Success, Number(parts[2]), Number(parts[3]));

        static int? Number(Group group) => group.Success ? int.Parse(group.Value, CultureInfo.InvariantCulture) : null;
    }
}
