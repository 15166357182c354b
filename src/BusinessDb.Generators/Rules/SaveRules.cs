using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules that keep a save or a delete from losing an edit.</summary>
internal static class SaveRules
{
    public static IEnumerable<Finding> Check(BoundType type)
    {
        var returned = type.Stores.SelectMany(statement => ResultRules.OnStore(type, statement)).ToList();
        return
        [
            .. OnStatements(type, type.Stores),
            .. OnStatements(type, type.Deletes),
            .. returned,
            .. returned.Count == 0 ? OnVersionsComingBack(type) : [],
            .. OnUpdatableFields(type),
            .. type.Stores.SelectMany(statement => OnRowChoice(type, statement)),
        ];
    }

    // The version check does not catch this, since rows that were written in one transaction share their xmin.
    private static IEnumerable<Finding> OnRowChoice(BoundType type, SaveStatement statement) =>
        from comparison in statement.Checks.Count > 0 ? statement.Shape.TargetComparisons : []
        let field = statement.ParameterOf(comparison.Parameter.Name)?.Field
        where field is { IsUpdatable: true, IsVersion: false }
            && !type.Key.Contains(field)
            && type.Stores.Any(store => store.StoredFields.Contains(field))
        select new Finding(
            Descriptors.UpdatableIdentity,
            statement.At(comparison.Parameter.Name),
            $"'{field.Name}' says which row this statement writes, but is [Updatable], so a save after setting it "
            + "would write this object's values over another row. Name the row by a read-only field that holds its key.");

    private static List<Finding> OnStatements(BoundType type, IReadOnlyList<SaveStatement> statements)
    {
        var findings = statements.Select(statement => OnStatement(type, statement)).OfType<Finding>().ToList();
        if (findings.Count > 0)
        {
            return findings;
        }

        if (statements.Count > 0 && statements.All(static each => each.Kind != SaveKind.Checked))
        {
            findings.Add(new(
                Descriptors.NothingChecked,
                new Place(statements[0].Sql),
                $"No {statements[0].Sql.Attribute} of '{type.Model.Name.Simple}' is checked, so another user's edit "
                + "would be lost unnoticed. Let at least one compare its row's version with a [RowVersion] field."));
        }

        var seen = new HashSet<string>();
        foreach (var statement in statements)
        {
            var repeated = statement.Versions.Where(version => !seen.Add(version.Name));
            findings.AddRange(repeated.Select(version => new Finding(
                Descriptors.VersionCheckedTwice,
                statement.At(statement.MentionOf(version)),
                $"An earlier statement checks '{version.Name}' and changes that version, so this check would always "
                + "fail. Write each row in one statement, and give each table its own [RowVersion] field.")));
        }

        return findings;
    }

    private static Finding? OnStatement(BoundType type, SaveStatement statement) => statement switch
    {
        { Sql: { Unchecked: true, SelfChecked: true } } => new(
            Descriptors.Contradiction,
            new Place(statement.Sql, Spot.Unchecked),
            "A statement cannot be both Unchecked and SelfChecked. Keep SelfChecked if it gives no row when its "
            + "version is stale, or else Unchecked."),
        { Sql.Unchecked: true, Checks: [var check, ..] } => new(
            Descriptors.Contradiction,
            new Place(statement.Sql, Spot.Unchecked),
            $"This statement compares '{check.Version.Name}' but says Unchecked, so with a stale version it would "
            + "silently write nothing. Remove Unchecked."),
        { Kind: SaveKind.Unsafe } or { Sql.SelfChecked: true } when VersionAdvice.Unmarked(type, statement) is { } field =>
            VersionAdvice.For(statement, field),
        { Sql.SelfChecked: true, Versions: [] } => new(
            Descriptors.NothingToCheck,
            new Place(statement.Sql, Spot.SelfChecked),
            "This statement says SelfChecked but is given no version to check. Pass it a [RowVersion] field as a "
            + "parameter."),
        { Kind: SaveKind.Unsafe } => OnUncheckedWrite(type, statement),
        { Kind: SaveKind.Checked, Sql.SelfChecked: false, UncountedWrite: { } write } => new(
            Descriptors.UncheckedWrite,
            statement.At(write.Keyword),
            "The rows of a write inside WITH are not counted, so this one could lose an edit unnoticed. Give it a "
            + $"{statement.Sql.Attribute} of its own: all of them run in one transaction. If the whole statement gives "
            + "no row when any version is stale, say SelfChecked = true."),
        { Sql.OnlyWhenChanged: true } when !statement.Fields.Any(static field => field.IsUpdatable) => new(
            Descriptors.NeverRuns,
            new Place(statement.Sql, Spot.OnlyWhenChanged),
            "This statement says OnlyWhenChanged but names no [Updatable] field, so it would never run. Remove "
            + "OnlyWhenChanged."),
        _ => null,
    };

    private static Finding OnUncheckedWrite(BoundType type, SaveStatement statement)
    {
        const string OptOut = "If it needs no check, say Unchecked = true.";
        var shape = statement.Shape;
        var mentioned = statement.Fields.FirstOrDefault(static field => field.IsVersion);
        var version = mentioned ?? (type.Model.Fields.Where(static field => field.IsVersion).ToList() is [var only]
            ? only
            : null);
        var column = version?.IsXmin == false ? version.Column : "xmin";
        var comparison = $"{shape.Target?.Alias ?? shape.Target?.Name}.{column} = @{version?.Column ?? "…"}";

        var (token, message) = shape switch
        {
            { Verb: Verb.Insert, Where.IsEmpty: true } => (shape.Keyword,
                $"This INSERT checks no version. For an upsert, end DO UPDATE with 'WHERE {comparison}'. {OptOut}"),
            { Verb: not (Verb.Update or Verb.Delete or Verb.Insert) }
                or { Where.IsEmpty: true, WritingWith: [_, ..] } => (shape.FirstWrite.Keyword,
                "This statement can write, but no check of a version can be seen in it. If it gives no row when its "
                + $"[RowVersion] parameter is stale, say SelfChecked = true. {OptOut}"),
            _ when mentioned is not null => (statement.MentionOf(mentioned),
                $"'{mentioned.Name}' does not guard this write, which could overwrite another user's edit. Compare it "
                + $"with the target's own version, as in '{comparison}', joined to the rest of the statement's WHERE "
                + "by AND: not under OR or NOT, in a subquery, or on another relation."),
            _ when !type.Model.Fields.Any(static field => field.IsVersion) => (shape.Keyword,
                $"This {shape.Keyword.Value.ToUpperInvariant()} checks no version, so it could overwrite another user's edit. "
                + "Declare '[RowVersion] public partial uint Xmin { get; }', select xmin in the [FetchSql], and add "
                + $"'AND {comparison.Replace("…", "xmin")}' to this WHERE. {OptOut}"),
            _ => (shape.Keyword,
                $"This {shape.Keyword.Value.ToUpperInvariant()} checks no version, so it could overwrite another "
                + $"user's edit. Add 'AND {comparison}' to its WHERE, naming a [RowVersion] field. {OptOut}"),
        };
        return new(Descriptors.UncheckedWrite, statement.At(token), message);
    }

    private static IEnumerable<Finding> OnVersionsComingBack(BoundType type) =>
        type.Stores.SelectMany((statement, index) => statement.Versions
            .Where(version => !type.Stores.Skip(index).Any(later => CanReturn(type, later, version)))
            .Select(version => new Finding(
                Descriptors.VersionNotReturned,
                statement.At(statement.MentionOf(version)),
                $"The new value of '{version.Name}' never comes back, so the next save would fail. Return it, as in "
                + $"'RETURNING {Returned(statement, version)}', or select it in a later [StoreSql].")));

    private static string Returned(SaveStatement statement, FieldModel version)
    {
        var column = statement.Checks.FirstOrDefault(check => check.Version == version)?.Column.Value
            ?? (version.IsXmin ? "xmin" : version.Column);
        return column == version.Column ? column : $"{column} AS {version.Column}";
    }

    private static bool CanReturn(BoundType type, SaveStatement statement, FieldModel version)
    {
        // A target that is checked by the name xmin shows it under no other name, and * leaves system columns out.
        var starLacksIt = !statement.Shape.HasOtherRelations && Names.Loose(version.Column) != "XMIN"
            && statement.Checks.Any(check => check.Version == version && check.Column.Value == "xmin");
        return statement.Shape.ReturnsRows != false && (statement.Shape.Outputs?.Any(CanBeIt) ?? true);

        bool CanBeIt(OutputColumn output) => output.KnownName is { } name
            ? type.Columns.Find(name).Contains(version)
            : !(starLacksIt && output.Item is [{ Value: "*" }]);
    }

    private static IEnumerable<Finding> OnUpdatableFields(BoundType type)
    {
        HashSet<FieldModel> stored = [.. type.Stores.SelectMany(static each => each.StoredFields), .. type.Key];
        return type.Model.Fields
            .Where(field => field is { IsSettable: true, IsVersion: false, IsParentKey: false } && !stored.Contains(field))
            .Select(field => new Finding(
                Descriptors.NotStored,
                new Place(field),
                $"'{field.Name}' is [Updatable], but no [StoreSql] writes it to an existing row, so an edit would be "
                + $"lost. Store it, as in 'SET {field.Column} = @{field.Column}', or make it read-only"
                + (type.Insertion.Parameters.Contains(field) ? ": New takes it all the same." : ".")));
    }
}
