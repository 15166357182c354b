namespace BusinessDb.Resilience.Tests.Documents.Model;

/// <summary>An invoice, a line or a tax, with all beneath it. Nothing in it is ever changed in place.</summary>
/// <param name="Id">Tells rows apart. It is 0 while there is no row.</param>
/// <param name="Tag">What a step finds it by.</param>
/// <param name="Values">Its two updatable fields.</param>
/// <param name="Children">In no order.</param>
internal sealed record Node(int Id, int Tag, int[] Values, Node[] Children)
{
    public bool IsNew => Id == 0;

    public IEnumerable<int> Ids => Children.SelectMany(child => child.Ids).Prepend(Id);

    public Node? Find(int id) => Array.Find(Children, child => child.Id == id);

    public bool Differs(Node basis) =>
        IsNew || !Values.SequenceEqual(basis.Values) || Children.Length != basis.Children.Length
        || Array.Exists(Children, child => basis.Find(child.Id) is not { } before || child.Differs(before));

    public Node WithIds(Func<int, int> idOf) =>
        this with { Id = idOf(Id), Children = Array.ConvertAll(Children, child => child.WithIds(idOf)) };

    /// <summary>Changes what a path of tags leads to.</summary>
    public Node At(int[] path, Func<Node, Node> change) => path is [var tag, .. var rest]
        ? this with { Children = Array.ConvertAll(Children, child => child.Tag == tag ? child.At(rest, change) : child) }
        : change(this);

    public override string ToString() =>
        $"{(IsNew ? "new " : "")}#{Tag} {string.Join('/', Values)} "
        + $"[{string.Join(", ", Children.Select(child => child.ToString()).Order(StringComparer.Ordinal))}]";
}
