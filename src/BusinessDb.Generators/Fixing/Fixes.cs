using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.SchemaRules;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Generators.Source;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Fixing;

/// <summary>Turns a type's findings into diagnostics, each with the fixes of its rule.</summary>
internal static class Fixes
{
    private static readonly Dictionary<DiagnosticDescriptor, Func<Scene, Finding, IEnumerable<Fix>>> ByRule = new()
    {
        [Descriptors.NotPartial] = DeclarationFixes.MakeTypePartial,
        [Descriptors.UnfitProperty] = DeclarationFixes.MakeField,
        [Descriptors.NeverFilled] = DeclarationFixes.MakeField,
        [SchemaDescriptors.NeverFilled] = DeclarationFixes.MakeField,
        [Descriptors.NoSetter] = DeclarationFixes.AddSetter,
        [Descriptors.NotUpdatable] = DeclarationFixes.MakeUpdatable,
        [Descriptors.UpdatableIdentity] = DeclarationFixes.MakeReadOnly,
        [Descriptors.UnfitMethod] = DeclarationFixes.MendSignature,
        [Descriptors.Contradiction] = DeclarationFixes.RemoveOption,
        [Descriptors.NeverRuns] = DeclarationFixes.RemoveOption,
        [Descriptors.NothingToCheck] = DeclarationFixes.MarkVersion,
        [Descriptors.UnknownParameter] = WordFixes.CorrectParameter,
        [Descriptors.ForeignPlaceholder] = WordFixes.RewritePlaceholder,
        [Descriptors.UnknownColumn] = WordFixes.CorrectColumn,
        [Descriptors.Misdirected] = WordFixes.UseOwnParameter,
        [Descriptors.ArrayInList] = WordFixes.UseAny,
        [SchemaDescriptors.Rejected] = WordFixes.TakeHint,
        [SchemaDescriptors.ComparedAsText] = WordFixes.Cast,
        [Descriptors.UncheckedWrite] = CheckFixes.AddCheck,
        [Descriptors.NoRowNamed] = CheckFixes.AddKey,
        [Descriptors.NotStored] = StoreFixes.Store,
        [Descriptors.VersionNotReturned] = ResultFixes.ReturnVersion,
        [Descriptors.NoResult] = ResultFixes.ReturnKey,
        [Descriptors.MissingColumn] = ResultFixes.AddColumn,
        [SchemaDescriptors.MissingColumn] = ResultFixes.AddColumn,
        [SchemaDescriptors.KeyNotReturned] = ResultFixes.AddColumn,
        [SchemaDescriptors.NotRefreshed] = ResultFixes.ReturnChanged,
        [Descriptors.KeyNotGiven] = DocumentFixes.GiveKey,
        [Descriptors.UnfitList] = DocumentFixes.MendList,
        [Descriptors.UnfitParentKey] = DocumentFixes.FreezeParentKey,
        [SchemaDescriptors.Unfilled] = DocumentFixes.Insert,
        [SchemaDescriptors.CanBeNull] = TypeFixes.MakeNullable,
        [SchemaDescriptors.Unreadable] = TypeFixes.ChangeType,
        [SchemaDescriptors.Unstorable] = TypeFixes.ChangeType,
        [SchemaDescriptors.LossyRoundTrip] = TypeFixes.ChangeType,
        [SchemaDescriptors.UnknownLabel] = TypeFixes.AddMembers,
    };

    public static IEnumerable<Diagnostic> Diagnose(
        BoundType type, Origins origins, Compilation compilation, IEnumerable<Finding> findings, Snapshot? snapshot)
    {
        var scene = new Scene(type, origins, compilation, [.. findings], snapshot);

        // In a file that breaks off inside the type, an edit may have no token to go by.
        var isWhole = scene.SymbolOf(type.Model)?.Declarations()
            .All(static each => !each.GetLastToken(includeZeroWidth: true).IsMissing) is not false;
        return scene.Findings.Select(finding => Fix.Diagnose(
            finding.Rule,
            origins.Locate(finding.Place, compilation),
            finding.Message,
            isWhole && ByRule.TryGetValue(finding.Rule, out var fixes) ? fixes(scene, finding) : []));
    }

    public static IEnumerable<Fix> AsGuesses(this IEnumerable<Fix> fixes, bool areGuesses = true) =>
        fixes.Select(fix => fix with { IsGuess = areGuesses });
}
