using BusinessDb.Tool.Catalog;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>A foreign key along which <c>--child</c> makes one table a list in another.</summary>
internal sealed record ChildLink(Relation Parent, Relation Child, ForeignKey Key)
{
    /// <summary>Reads each <c>parent:child</c> or <c>parent:child:column</c>. A parent's own link comes first.</summary>
    public static IReadOnlyList<ChildLink> Parse(IEnumerable<string> options, RelationFinder finder, Particulars particulars)
    {
        ChildLink[] links = [.. options.Select(option => Parse(option, finder, particulars))];
        if (links.CountBy(link => link.Child).FirstOrDefault(child => child.Value > 1).Key is { } shared)
        {
            throw new ToolException($"--child names {shared.SqlName} twice, but a row belongs to one list.");
        }

        return [.. links.OrderBy(link => Depth(link, links.Length))];

        int Depth(ChildLink link, int most) =>
            Array.Find(links, above => above.Child == link.Parent) is not { } next ? 0
            : most > 0 ? 1 + Depth(next, most - 1)
            : throw new ToolException($"--child would make {link.Parent.SqlName} contain itself, so loading would have no end.");
    }

    private static ChildLink Parse(string option, RelationFinder finder, Particulars particulars)
    {
        if (option.Split(':') is not [[_, ..] parentName, [_, ..] childName, .. { Length: <= 1 } choice])
        {
            throw new ToolException($"--child takes parent:child, such as invoice:invoice_line, not '{option}'.");
        }

        var (parent, child) = (finder.Named(parentName), finder.Named(childName));
        var keys = particulars.ForeignKeys(child).FindAll(key => key.Table == parent.Oid);
        var choices = string.Join(", ", keys.Select(key => $"{key.Name} ({string.Join(", ", ColumnsOf(key))})"));
        return keys.FindAll(key => choice.All(name => key.Name == name || ColumnsOf(key).Contains(name))) switch
        {
            [var only] => new ChildLink(parent, child, only),
            _ when keys.Count == 0 => throw new ToolException(
                $"{child.SqlName} has no foreign key to {parent.SqlName}. --child takes two tables, the parent first."),
            _ => throw new ToolException(
                $"Choose one foreign key by its name or a column, as in --child {parentName}:{childName}:{keys[0].Name}. " +
                $"Those to {parent.SqlName} are: {choices}."),
        };

        IEnumerable<string> ColumnsOf(ForeignKey key) => key.Columns.Select(number => child.Column(number)!.Name);
    }
}
