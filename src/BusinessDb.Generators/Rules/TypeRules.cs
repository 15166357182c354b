using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on how a type is declared.</summary>
internal static class TypeRules
{
    public static IEnumerable<Finding> Check(BoundType type)
    {
        var model = type.Model;
        var name = model.Name.Simple;
        if (OnFlaw(model) is { } finding)
        {
            yield return finding;
        }
        else if (model is { IsBusinessClass: true, Fetch: null })
        {
            var first = model.Inserts.Concat(model.Stores).Concat(model.Deletes).FirstOrDefault();
            yield return new(
                Descriptors.NoFetch,
                new Place(first ?? (object)model),
                $"'{name}' has {first?.Attribute ?? "fields"} but no [FetchSql]. Say which row an object stands "
                + "for, as in [FetchSql(\"SELECT … WHERE pk = @pk\")].");
        }

        foreach (var sql in model.Inserts.Concat(model.Stores).Concat(model.Deletes).Where(static sql => sql.IsOnAnotherPart))
        {
            yield return new(
                Descriptors.SpreadStatements,
                new Place(sql),
                $"The {sql.Attribute} statements of '{name}' stand on several parts of the class, so their order is "
                + "undefined. Move them all to one part.");
        }

        foreach (var clash in type.Clashes)
        {
            yield return new(
                Descriptors.NameClash,
                new Place(clash),
                $"'{clash.Name}' clashes with the member of that name that is generated for '{name}'. " + clash switch
                {
                    { ParameterTypes: null } => "Rename it; a field keeps its column with [Column(\"…\")].",
                    _ when GeneratedNames.IsFixedMember(clash.Name) || GeneratedNames.IsForInserting(clash.Name) => "Rename it.",
                    _ => "Declare it 'partial void', with a body, to implement that hook, or rename it.",
                });
        }
    }

    private static Finding? OnFlaw(TypeModel model)
    {
        var (name, culprit, baseClass) = (model.Name.Simple, model.Culprit, model.BaseClass);
        return model.Flaw switch
        {
            TypeFlaw.NotPartial when culprit.Length == 0 => Unfit(
                "A SQL method cannot stand in an extension block. Declare it in the class, with a 'this' parameter."),
            TypeFlaw.NotPartial => new(
                Descriptors.NotPartial,
                new Place(model),
                $"'{culprit}' is not partial, so generated code cannot be added to it. Add the 'partial' modifier."),
            TypeFlaw.FileLocal => Unfit(
                $"'{culprit}' is file-local, but its generated code is another file. Replace 'file' with 'internal'."),
            TypeFlaw.NotAClass => Unfit(
                $"'{name}' must be a plain class, since a copy of a business object would not share its edits. "
                + "Declare it as 'partial class'."),
            TypeFlaw.Static => Unfit($"'{name}' is static, but each row becomes an instance. Remove 'static'."),
            TypeFlaw.Abstract => Unfit(
                $"'{name}' is abstract, but each row becomes an instance. Remove 'abstract', or declare the SQL and "
                + "the fields in the derived class."),
            TypeFlaw.Generic => Unfit(
                $"'{name}' is generic or inside a generic type, but its SQL gives one kind of row. Declare it without "
                + "type parameters."),
            TypeFlaw.Constructor => new(
                Descriptors.Constructor,
                new Place(model),
                $"'{name}' declares a constructor, whose objects would stand for no row. Remove it. Make a new object with "
                + "[InsertSql] and New, and one for a test with FromValues; react to a fetch in OnAfterFetch."),
            TypeFlaw.ForeignBase => Base(
                $"The base class '{baseClass}' of '{name}' is no BusinessObject. Derive it from BusinessObject, or "
                + "remove it."),
            TypeFlaw.BusinessBase => Base(
                $"'{name}' derives from another business class, whose fields and SQL cannot be inherited. Move what "
                + "they share to an abstract class that derives from BusinessObject and has no [FetchSql]."),
            TypeFlaw.BaseNeedsArguments => Base(
                $"The base class '{baseClass}' of '{name}' cannot be constructed without arguments. Give it a "
                + "protected constructor with no parameters."),
            _ => null,
        };

        Finding Unfit(string message) => new(Descriptors.UnfitType, new Place(model), message);

        Finding Base(string message) => new(Descriptors.UnfitBase, new Place(model, Spot.Type), message);
    }
}
