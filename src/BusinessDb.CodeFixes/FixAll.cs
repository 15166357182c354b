using BusinessDb.Generators.Fixing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CodeActions;
using Microsoft.CodeAnalysis.CodeFixes;

namespace BusinessDb.CodeFixes;

/// <summary>
/// Applies every fix that is no guess. Roslyn's batch fixer would drop all but one insertion at the end of a list.
/// </summary>
internal sealed class FixAll : FixAllProvider
{
    public override async Task<CodeAction?> GetFixAsync(FixAllContext fixAllContext)
    {
        var diagnostics = new List<Diagnostic>();
        if (fixAllContext is { Scope: FixAllScope.Document, Document: { } document })
        {
            diagnostics.AddRange(await fixAllContext.GetDocumentDiagnosticsAsync(document).ConfigureAwait(false));
        }
        else
        {
            foreach (var project in
                fixAllContext.Scope == FixAllScope.Solution ? fixAllContext.Solution.Projects : [fixAllContext.Project])
            {
                diagnostics.AddRange(await fixAllContext.GetAllDiagnosticsAsync(project).ConfigureAwait(false));
            }
        }

        // Analyzers run in parallel. The order of the source makes the result the same each time.
        var fixes = diagnostics
            .OrderBy(static each => each.Location.SourceTree?.FilePath, StringComparer.Ordinal)
            .ThenBy(static each => each.Location.SourceSpan.Start)
            .SelectMany(static each => Fix.Of(each).Where(static fix => !fix.IsGuess).Take(1))
            .ToList();
        return CodeAction.Create(
            $"Fix every {string.Join(", ", fixAllContext.DiagnosticIds)}",
            cancellation => Patch.ApplyAsync(fixAllContext.Solution, fixes, cancellation));
    }
}
