using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Binding;

/// <summary>The things that a statement's <c>@parameters</c> can name.</summary>
internal sealed class ParameterScope
{
    private readonly List<BoundParameter> _own;
    private readonly NameIndex<BoundParameter> _index;
    private readonly ParameterScope? _outer;

    private ParameterScope(IEnumerable<BoundParameter> parameters, ParameterScope? outer)
    {
        (_own, _outer) = ([.. parameters], outer);
        _index = new(_own, Spelling, static parameter => parameter.Name);
    }

    /// <summary>Every name in scope, as SQL would spell it.</summary>
    public IEnumerable<string> Spellings => _own
        .Select(static parameter => Spelling(parameter).All(static c => char.IsLetterOrDigit(c) || c == '_')
            ? Spelling(parameter)
            : parameter.Name)
        .Concat(_outer?.Spellings ?? []);

    public static ParameterScope OfFields(IEnumerable<FieldModel> fields) =>
        new(fields.Select(static field => new BoundParameter(field, null)), outer: null);

    /// <summary>A method's arguments, then for an instance method these fields.</summary>
    public ParameterScope Within(MethodModel method) => new(
        method.Arguments.Select(static argument => new BoundParameter(null, argument)),
        method.IsStatic ? null : this);

    /// <summary>The best matches: none, one, or a tie.</summary>
    public IReadOnlyList<BoundParameter> Find(string name) =>
        _index.Find(name) is var found && found.Count == 0 && _outer is not null ? _outer.Find(name) : found;

    private static string Spelling(BoundParameter parameter) => parameter.Field?.Column ?? parameter.Name;
}
