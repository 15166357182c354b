using BusinessDb.Generators.Model;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on a constant string that indexes a business object.</summary>
internal static class IndexRules
{
    public static (DiagnosticDescriptor Rule, string Message)? Check(
        string className, List<IndexedField> fields, string index, bool isWrite)
    {
        var byName = new NameIndex<IndexedField>(fields, static each => each.Name, static each => each.Column);
        var names = fields.Select(static each => each.Name);
        return byName.Find(index) switch
        {
            [] => (Descriptors.UnknownIndex,
                $"'{className}' has no field '{index}'. "
                + Suggestion.For(index, Spellings(fields), $"Use one of {Suggestion.Listed(names)}.")),
            [{ IsUpdatable: false } field] when isWrite => (Descriptors.ReadOnlyIndex,
                $"'{className}.{field.Name}' is read-only. Remove this write, or make it [Updatable] and store it."),
            [_] => null,
            var tie => (Descriptors.UnknownIndex,
                $"'{index}' matches {Suggestion.Listed(tie.Select(static each => each.Name))} equally well. Spell it "
                + "exactly like one of them."),
        };
    }

    /// <summary>The name that a misspelt index most likely means.</summary>
    public static string? Nearest(List<IndexedField> fields, string index) =>
        Spellings(fields).Any(name => Names.Loose(name) == Names.Loose(index))
            ? null
            : Suggestion.Nearest(index, Spellings(fields));

    private static IEnumerable<string> Spellings(List<IndexedField> fields) =>
        fields.Select(static each => each.Name).Concat(fields.Select(static each => each.Column));
}
