using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on how fields are declared.</summary>
internal static class FieldRules
{
    public static IEnumerable<Finding> Check(BoundType type) =>
        type.Model.Fields
            .Select(field => OnDeclaration(field) ?? OnName(type, field) ?? OnVersion(field)
                ?? ValueRules.Check(field.Value, field, $"The field '{field.Name}'") ?? OnSetting(type, field))
            .OfType<Finding>();

    private static Finding? OnDeclaration(FieldModel field)
    {
        var problem = field.Flaw switch
        {
            FieldFlaw.NotPartial => "it is not partial. Add the 'partial' modifier, and give its accessors no bodies",
            FieldFlaw.Implemented => "it is implemented by hand. Remove the implementation, which is generated",
            FieldFlaw.Static => "it is static. Remove 'static'",
            FieldFlaw.Indexer => "it is an indexer. Move the attribute to a partial property",
            FieldFlaw.Initializer => "it has an initializer. Remove that, as every value comes from the row",
            FieldFlaw.NoGetter => "it has no getter. Add 'get;'",
            FieldFlaw.ByReference => "it returns by reference, which would hide edits. Remove 'ref'",
            _ => null,
        };
        return problem is null
            ? null
            : new(Descriptors.UnfitProperty, new Place(field), $"'{field.Name}' cannot be a field: {problem}.");
    }

    private static Finding? OnName(BoundType type, FieldModel field)
    {
        if (field.HidesInheritedMember && !GeneratedNames.IsFixedMember(field.Name))
        {
            return new(
                Descriptors.NameClash,
                new Place(field),
                $"'{field.Name}' clashes with a member that '{type.Model.Name.Simple}' inherits. Rename it, and keep "
                + $"its column with [Column(\"{field.Column}\")].");
        }

        var first = type.Columns.Find(field.Column)[0];
        return ReferenceEquals(first, field) ? null : new(
            Descriptors.SharedColumn,
            new Place(field),
            $"'{first.Name}' and '{field.Name}' both stand for the column '{field.Column}'. Remove one, or name "
            + "another column with [Column(\"…\")].");
    }

    private static Finding? OnVersion(FieldModel field) => field switch
    {
        { IsVersion: false } or { Value.Flaw: ValueFlaw.Unresolved } => null,
        { IsXmin: true } when !string.Equals(field.Value.SentType, "xid", StringComparison.OrdinalIgnoreCase) => new(
            Descriptors.UnfitVersion,
            new Place(field, Spot.Type),
            $"The row version '{field.Name}' is a uint, which stands for xmin, but its TypeName is "
            + $"'{field.DeclaredSqlType}'. Remove the TypeName, or use int or long for a version column of your own."),
        { Value: { Scalar: "uint" or "int" or "long" or "global::System.Guid", Collection: Collection.None } } => null,
        _ => new(
            Descriptors.UnfitVersion,
            new Place(field, Spot.Type),
            $"The row version '{field.Name}' cannot be a '{ValueRules.Display(field.Value)}'. Use uint for xmin, or "
            + "int, long or Guid for a version column of your own."),
    };

    private static Finding? OnSetting(BoundType type, FieldModel field) => field switch
    {
        { IsUpdatable: true, IsVersion: true } => new(
            Descriptors.UpdatableIdentity,
            new Place(field),
            $"'{field.Name}' is a row version, which only the database may change. Remove [Updatable] and the setter."),
        { IsParentKey: true, IsUpdatable: true } or { IsParentKey: true, IsVersion: true } => new(
            Descriptors.UnfitParentKey,
            new Place(field),
            $"'{field.Name}' is a [ParentKey], which never changes, since a child cannot move to another parent. Remove "
            + (field.IsVersion ? "[RowVersion]." : "[Updatable] and the setter.")),
        { IsUpdatable: true } when type.Key.Contains(field) => new(
            Descriptors.UpdatableIdentity,
            new Place(field),
            $"'{field.Name}' is part of the key, so a save after setting it would write another row. Remove "
            + "[Updatable] and the setter, and change keys with an [ExecuteSql] method."),
        { IsUpdatable: true, IsSettable: false } => new(
            Descriptors.NoSetter,
            new Place(field, Spot.Setter),
            $"'{field.Name}' is [Updatable] but cannot be set. "
            + (field.IsInitOnly ? "Replace 'init' with 'set'" : "Add 'set;'") + ", or remove [Updatable]."),
        { IsUpdatable: false, Setter: not null } => new(
            Descriptors.NotUpdatable,
            new Place(field, Spot.Setter),
            $"'{field.Name}' has a setter but is not [Updatable], so what is set would never be stored. "
            + (field.IsVersion || field.IsInitOnly || field.IsParentKey || type.Key.Contains(field)
                ? "Remove the setter."
                : "Add [Updatable], or remove the setter.")),
        _ => null,
    };
}
