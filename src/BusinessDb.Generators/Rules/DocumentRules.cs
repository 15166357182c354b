using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules that tie a class's children to it, and put them under its version.</summary>
internal static class DocumentRules
{
    public static IEnumerable<Finding> OnDeclarations(BoundType type) =>
        type.Model.Lists.Select(list => OnDeclaration(list) ?? OnNesting(type, list)).OfType<Finding>();

    /// <summary>For a class whose lists are declared well, and whose SQL can be read.</summary>
    public static IEnumerable<Finding> OnStatements(BoundType type) =>
        type.Key.Count == 0 ? [] : type.Lists.SelectMany(list => OnList(type, list.Query!, list.Model)).Concat(OnGuard(type));

    private static Finding? OnDeclaration(ListModel list)
    {
        var (spot, problem) = list switch
        {
            { Property.Flaw: FieldFlaw.Indexer } => (Spot.Name, "it is an indexer. Move [ChildSql] to a partial property"),
            { Property.Flaw: FieldFlaw.Initializer } => (Spot.Name, "it has an initializer. Remove that: the list is never null"),
            { Property.Flaw: not FieldFlaw.None } => (Spot.Name,
                $"it is not declared as 'partial ChildList<{list.Child?.Name ?? "T"}> {list.Name} {{ get; }}'. Declare it so"),
            { Child: null } => (Spot.Type, "its type is no ChildList<T> of a class with [FetchSql]. Change the type"),
            { Child.IsHidden: true } => (Spot.Type, $"generated code cannot use '{list.Child.Name}'. Make it at least internal"),
            { Sql: null } => (Spot.Name, "it has no query. Add [ChildSql(\"SELECT … WHERE parent_id = @id\")]"),
            { Property.Setter: not null } => (Spot.Setter, "it has a setter. Remove that, and add to or remove from the list"),
            { Property: { IsUpdatable: true } or { IsVersion: true } or { IsContext: true } or { IsParentKey: true } } =>
                (Spot.Name, "it has the attribute of a field. Keep only [ChildSql]; the children's class says what can change"),
            { Property.HidesInheritedMember: true } => (Spot.Name, "its class inherits a member of that name. Rename it"),
            _ => (default, null),
        };
        return problem is null ? null : new(
            Descriptors.UnfitList, new Place(list.Property, spot), $"'{list.Name}' cannot be a list of children: {problem}.");
    }

    private static Finding? OnNesting(BoundType type, ListModel list) => !list.Child!.ContainsParent ? null : new(
        Descriptors.ContainsItself,
        new Place(list.Property, Spot.Type),
        $"'{type.Model.Name.Simple}' contains itself through '{list.Name}', so loading one would have no end. Give each level "
        + "a class of its own; or read a tree as one flat list, with WITH RECURSIVE.");

    private static IEnumerable<Finding> OnList(BoundType type, BoundStatement query, ListModel list) =>
        (OnKey(type, query, list) ?? OnParentKey(type, list) ?? OnPairing(type, query, list)) is { } finding
            ? [finding]
            : OnColumns(query, list.Child!);

    private static Finding? OnKey(BoundType type, BoundStatement query, ListModel list)
    {
        var parent = type.Model.Name.Simple;
        if (type.Key.Except(query.Fields).FirstOrDefault() is { } ignored)
        {
            return new(
                Descriptors.KeyIgnored,
                query.At(query.Shape.Keyword),
                $"The [ChildSql] of '{list.Name}' ignores the key field '{ignored.Name}', so one '{parent}' would get another's "
                + $"children. Compare the column that refers to the parent with '@{ignored.Column}' in its WHERE.");
        }

        return query.Fields.Except(type.Key).FirstOrDefault() is not { } other ? null : new(
            Descriptors.KeyIgnored,
            query.At(query.MentionOf(other)),
            $"'{other.Name}' is no part of the key of '{parent}', and a [ChildSql] is sent only the key. Join the parent's "
            + "table to use its other columns.");
    }

    private static Finding? OnParentKey(BoundType type, ListModel list)
    {
        var (child, marked) = (list.Child!, list.Child!.Fields.Where(static field => field.IsParentKey).ToList());
        var key = $"the key of '{type.Model.Name.Simple}' ({Suggestion.Listed(type.Key.Select(static field => field.Name))})";
        var visibility = child.IsInAnotherProject ? " In another project, they must be public." : "";
        var problem = marked.Count != type.Key.Count
            ? $"'{child.Name}' has {(marked.Count == 0 ? "no" : marked.Count)} [ParentKey] field{(marked.Count > 1 ? "s" : "")}. "
                + $"Mark those that hold {key}, one for each part and in that order.{visibility}"
            : marked.Zip(type.Key, static (mine, theirs) => mine.Type == theirs.Value.ErasedType.TrimEnd('?')
                ? null
                : $"The [ParentKey] '{mine.Name}' is {mine.Type.Replace("global::", "")}, but stands for '{theirs.Name}', "
                    + $"which is {ValueRules.Display(theirs.Value)}. Give both one type, and declare the fields in the order "
                    + "of the key.")
                .FirstOrDefault(static misfit => misfit is not null);
        return problem is null ? null : new(Descriptors.UnfitParentKey, new Place(list.Property, Spot.Type), problem);
    }

    // Types do not show that two parts of a key have changed places, or that the wrong field is marked. The WHERE may.
    private static Finding? OnPairing(BoundType type, BoundStatement query, ListModel list)
    {
        var (child, body) = (list.Child!, query.Statement.Body);
        var filter = body.From(body.Find("where") + 1);
        filter = filter.Before(Math.Min(filter.Find("order", "by"), Math.Min(filter.Find("limit"), filter.Find("for"))));
        var isPlain = query.SoleRelation() is not null;
        var pairs = (
            from comparison in isPlain ? Conditions.Conjuncts(filter).SelectMany(Conditions.Comparisons) : []
            from field in child.Fields
            where Names.Loose(field.Column) == Names.Loose(comparison.Column.Name.Value)
            select (Key: query.ParameterOf(comparison.Parameter.Name)?.Field, Field: field, comparison.Column.Name)).ToList();
        var parentKey = child.Fields.Where(static field => field.IsParentKey);
        var misfits =
            from part in type.Key.Zip(parentKey, static (key, marked) => (key, marked))
            where !pairs.Exists(pair => pair.Key == part.key && pair.Field == part.marked) && !IsComputed(query, part.marked)
            from pair in pairs
            where pair.Key == part.key
            select new Finding(
                Descriptors.UnfitParentKey,
                query.At(pair.Name),
                $"This finds '{part.key.Name}' in '{child.Name}.{pair.Field.Name}', but the [ParentKey] in that place is "
                + $"'{part.marked.Name}', so a new child would get the wrong parent. Mark the fields that hold the key, and "
                + $"declare them in its order: {Suggestion.Listed(type.Key.Select(static field => field.Name))}.");
        return misfits.FirstOrDefault();
    }

    private static bool IsComputed(BoundStatement query, ChildField field) =>
        query.Shape.Outputs?.Any(output =>
            output.Name is { } name && Names.Loose(name.Value) == Names.Loose(field.Column) && Operand.Read(output.Item) is null)
        == true;

    private static IEnumerable<Finding> OnColumns(BoundStatement query, ChildModel child)
    {
        if (query.Shape.ReturnsRows == false)
        {
            return [new(Descriptors.NoResult, query.At(query.Shape.Keyword), "This [ChildSql] returns no rows. Write a SELECT.")];
        }

        return
            from field in child.Fields
            where query.Shape.ColumnNames?.Any(column => Names.Loose(column) == Names.Loose(field.Column)) == false
            select new Finding(
                Descriptors.MissingColumn,
                query.At(query.Shape.Keyword),
                $"This statement returns no column '{field.Column}' for the field '{child.Name}.{field.Name}'. Add it to "
                + "the list.")
            {
                Subject = field,
            };
    }

    // A statement whose versions are all NULL stands for an absent row, and is skipped like one that says OnlyWhenChanged.
    private static IEnumerable<Finding> OnGuard(BoundType type)
    {
        var checks = type.Stores.Where(static store => store.Kind == SaveKind.Checked).ToList();
        if (type.IsChild
            || type.Stores.Any(static store => store.Kind == SaveKind.Unsafe)
            || checks.Exists(static store => !store.Sql.OnlyWhenChanged && !store.Versions.All(static v => v.Value.IsNullable))
            || type.Model.Lists.FirstOrDefault(static each => each.Child!.IsWritable) is not { } list)
        {
            yield break;
        }

        var (root, key) = (type.Model.Name.Simple, type.Key[0].Column);
        yield return new(
            Descriptors.UnguardedChildren,
            checks is [var first, ..] ? new Place(first.Sql, Spot.OnlyWhenChanged) : new Place(list.Property),
            $"'{list.Name}' can change, but a save of '{root}' " + (checks.Count == 0
                ? $"checks no version, so two users could change it at once. Add a checked [StoreSql]; 'SET {key} = {key}' will "
                    + "do if there is nothing to store. For a document that is only read, use a child class that cannot "
                    + "be written."
                : "could skip all its checked statements, so two users could change it at once. Let one always run: without "
                    + "OnlyWhenChanged, and with a [RowVersion] that is not nullable."));
    }
}
