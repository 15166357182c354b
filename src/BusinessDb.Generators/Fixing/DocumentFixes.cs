using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Fixing;

/// <summary>Fixes inserts, lists of children and parents' keys.</summary>
internal static class DocumentFixes
{
    // Of several inserts, the finding stands at the last, which need not write the table that has the key.
    public static IEnumerable<Fix> GiveKey(Scene scene, Finding finding)
    {
        if (scene.EditorAt(finding) is not { } editor || finding.Subject is not FieldModel field)
        {
            return [];
        }

        var keys = scene.Findings.Where(other => other.Rule == finding.Rule).Select(static other => other.Subject)
            .OfType<FieldModel>().Where(static key => !key.IsParentKey);
        return (field.IsParentKey ? Insert(scene, finding) : ResultFixes.ReturnAll(scene, editor, keys))
            .AsGuesses(scene.Type.Model.Inserts.Count > 1);
    }

    public static IEnumerable<Fix> Insert(Scene scene, Finding finding) =>
        scene.EditorAt(finding) is { Statement.Shape: { Verb: Verb.Insert, WritingWith: [], Target: { } target } } editor
        && finding.Subject is FieldModel field
        && scene.Origin(field)?.IsIn(target) != false
            ? Fix.From($"Insert '{field.Name}'", StoreFixes.Insert(editor, scene.LikelyColumn(field, target), field))
            : [];

    public static IEnumerable<Fix> MendList(Scene scene, Finding finding) => finding.Place switch
    {
        { Spot: Spot.Setter } => DeclarationFixes.MakeReadOnly(scene, finding),
        { Part: FieldModel { Flaw: FieldFlaw.NotPartial or FieldFlaw.Initializer } } =>
            DeclarationFixes.MakeField(scene, finding),
        _ => [],
    };

    public static IEnumerable<Fix> FreezeParentKey(Scene scene, Finding finding) =>
        finding.Place.Part is FieldModel { IsParentKey: true, IsUpdatable: true }
            ? DeclarationFixes.MakeReadOnly(scene, finding)
            : [];
}
