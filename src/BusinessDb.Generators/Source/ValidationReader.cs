using BusinessDb.Generators.Model;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>Reads the validation attributes of a business class and of its base classes.</summary>
internal static class ValidationReader
{
    private const string Annotations = "System.ComponentModel.DataAnnotations";

    /// <summary>Gives null for a class that does not ask for validation, and is no child whose parent could.</summary>
    public static ValidationModel? Read(INamedTypeSymbol type, Origins origins)
    {
        var types = type.BaseTypes().Prepend(type).ToList();
        var properties = types.SelectMany(static each => each.GetMembers().OfType<IPropertySymbol>())
            .Where(property => property is { IsStatic: false, IsIndexer: false, CanBeReferencedByName: true }
                && property.GetMethod is { } getter
                && (getter.DeclaredAccessibility == Accessibility.Public || IsOwn(property)))
            .GroupBy(static property => property.Name, static (_, alike) => alike.First())
            .ToList();
        EquatableArray<ConstraintModel> constraints =
        [
            .. types.SelectMany(each => Constraints(each, "")),
            .. properties.SelectMany(WithOverridden).SelectMany(each => Constraints(each, each.Name)),
        ];
        var isValidated = types.Exists(static each => each.Has("ValidatedAttribute"));
        var mayBeChecked = isValidated || properties.Exists(static property => property.Has("ParentKeyAttribute"));
        var model = new ValidationModel(
            isValidated,
            mayBeChecked ? [.. properties.Select(ReadProperty).Where(static each => each.Attributes.Count > 0)] : [],
            mayBeChecked ? Rules(types) : [],
            constraints);
        return isValidated || constraints.Count + model.Properties.Count + model.Attributes.Count > 0
            || (mayBeChecked && type.AllInterfaces.Any(static each => each.Is(Annotations, "IValidatableObject")))
                ? model
                : null;

        bool IsOwn(ISymbol symbol) =>
            SymbolEqualityComparer.Default.Equals(symbol as INamedTypeSymbol ?? symbol.ContainingType, type);

        IEnumerable<ConstraintModel> Constraints(ISymbol symbol, string member) =>
            from attribute in symbol.GetAttributes()
            where attribute.AttributeClass.IsOurs("ConstraintMessageAttribute") && attribute.ConstructorArguments.Length == 2
            select origins.Add(
                new ConstraintModel(attribute.Text() ?? "", member, attribute.ConstructorArguments[1].Value as string ?? "")
                {
                    IsInherited = !IsOwn(symbol),
                },
                attribute);

        CheckedProperty ReadProperty(IPropertySymbol property) => new(
            property.Name,
            Rules(WithOverridden(property)),
            WithOverridden(property).SelectMany(static each => each.GetAttributes())
                .FirstOrDefault(static each => each.AttributeClass.Is(Annotations, "DisplayAttribute")) is { } display
                ? AttributeText.Of(display)
                : null);

        // An attribute takes the place of those of its kind that are inherited.
        EquatableArray<string> Rules(IEnumerable<ISymbol> nearestFirst)
        {
            var rules = new List<AttributeData>();
            foreach (var symbol in nearestFirst)
            {
                rules.AddRange(
                    [.. symbol.GetAttributes().Where(each => IsRule(each) && !rules.Exists(near => IsLike(near, each)))]);
            }

            rules.ForEach(rule => origins.DependOn(rule.AttributeClass!));
            return [.. rules.Select(AttributeText.Of).OfType<string>()];
        }
    }

    private static bool IsRule(AttributeData attribute) =>
        attribute.AttributeClass?.BaseTypes().Any(static each => each.Is(Annotations, "ValidationAttribute")) == true;

    private static bool IsLike(AttributeData near, AttributeData far) =>
        SymbolEqualityComparer.Default.Equals(near.AttributeClass, far.AttributeClass)
        && far.AttributeClass!.BaseTypes().Prepend(far.AttributeClass!).SelectMany(static each => each.GetAttributes())
            .FirstOrDefault(static each => each.AttributeClass.Is("System", "AttributeUsageAttribute"))
            ?.Option("AllowMultiple") is not true;

    private static IEnumerable<IPropertySymbol> WithOverridden(IPropertySymbol property)
    {
        for (var current = property; current is not null; current = current.OverriddenProperty)
        {
            yield return current;
        }
    }
}
