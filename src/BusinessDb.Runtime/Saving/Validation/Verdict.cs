using BusinessDb.Objects;

namespace BusinessDb.Saving.Validation;

/// <summary>What is wrong with an object and its children.</summary>
internal sealed class Verdict
{
    private readonly List<(BusinessObject Target, Problem[] Problems)> _parts = [];

    /// <summary>Asks for the problems of the root and of each child, and notes them under their paths as they are now.</summary>
    public Verdict(BusinessObject root, Func<BusinessObject, Problem[]> problemsOf)
    {
        var byPath = new OrderedDictionary<string, string[]>();
        Visit(Root = root, "");
        ByPath = byPath.AsReadOnly<string, string[]>();

        void Visit(BusinessObject target, string path)
        {
            _parts.Add((target, problemsOf(target)));
            foreach (var (members, message) in _parts[^1].Problems)
            {
                foreach (var at in members.Select(member => Join(path, member)))
                {
                    byPath[at] = [.. byPath.GetValueOrDefault(at) ?? [], message];
                }
            }

            foreach (var list in target.Lists)
            {
                foreach (var (index, child) in list.Items.ToArray().Index())
                {
                    Visit(child, Join(path, $"{list.Relation.Name}[{index}]"));
                }
            }
        }
    }

    public BusinessObject Root { get; }

    public IReadOnlyDictionary<string, string[]> ByPath { get; }

    /// <summary>Has each object show its problems. Call it on the context where their handlers expect to run.</summary>
    public void Show() => _parts.ForEach(part => ObjectErrors.Show(part.Target, part.Problems));

    private static string Join(string path, string member) =>
        path.Length == 0 || member.Length == 0 ? path + member : $"{path}.{member}";
}
