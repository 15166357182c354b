using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Binding;

/// <summary>A list of children, with its <c>[ChildSql]</c> if it has one.</summary>
internal sealed record BoundList(ListModel Model, BoundStatement? Query);
