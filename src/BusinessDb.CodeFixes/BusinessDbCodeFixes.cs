using System.Collections.Immutable;
using System.Composition;
using BusinessDb.Generators.Fixing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace BusinessDb.CodeFixes;

/// <summary>
/// Offers the fixes that a BusinessDb diagnostic carries. The analyzers work them out, since they know the SQL.
/// </summary>
[ExportCodeFixProvider(LanguageNames.CSharp), Shared]
public sealed class BusinessDbCodeFixes : CodeFixProvider
{
    /// <inheritdoc/>
    public override ImmutableArray<string> FixableDiagnosticIds { get; } =
        [.. Enumerable.Range(1, 199).Select(static number => $"BDB{number:000}")];

    /// <inheritdoc/>
    public override FixAllProvider GetFixAllProvider() => new FixAll();

    /// <inheritdoc/>
    public override Task RegisterCodeFixesAsync(CodeFixContext context)
    {
        var solution = context.Document.Project.Solution;
        foreach (var diagnostic in context.Diagnostics)
        {
            foreach (var fix in Fix.Of(diagnostic).Where(fix => Patch.CanApply(solution, fix)))
            {
                // Only an action with a key is offered for a whole document, project or solution.
                var key = fix.IsGuess ? null : diagnostic.Id;
                context.RegisterCodeFix(
                    CodeAction.Create(fix.Title, cancellation => Patch.ApplyAsync(solution, [fix], cancellation), key),
                    diagnostic);
            }
        }

        return Task.CompletedTask;
    }
}
