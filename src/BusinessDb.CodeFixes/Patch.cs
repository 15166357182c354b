using BusinessDb.Generators.Fixing;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.CodeFixes;

/// <summary>Applies fixes to a solution, each whole or not at all.</summary>
internal static class Patch
{
    public static bool CanApply(Solution solution, Fix fix) => fix.Edits.All(edit => DocumentOf(solution, edit) is not null);

    /// <summary>An edit that several fixes share is made once. A fix that collides with an earlier one is left out.</summary>
    public static async Task<Solution> ApplyAsync(Solution solution, IEnumerable<Fix> fixes, CancellationToken cancellationToken)
    {
        var accepted = new Dictionary<DocumentId, List<TextChange>>();
        foreach (var fix in fixes.Where(fix => CanApply(solution, fix)))
        {
            var news = fix.Edits
                .Select(edit => (Changes: ChangesOf(edit), Change: new TextChange(edit.Location.SourceSpan, edit.Text)))
                .Where(static each => !each.Changes.Contains(each.Change))
                .ToList();
            if (!news.Exists(static each => each.Changes.Exists(other => Collide(other.Span, each.Change.Span))))
            {
                news.ForEach(static each => each.Changes.Add(each.Change));
            }
        }

        var patched = solution;
        foreach (var entry in accepted)
        {
            var text = await solution.GetDocument(entry.Key)!.GetTextAsync(cancellationToken).ConfigureAwait(false);
            var changes = entry.Value.OrderBy(static change => change.Span.Start).ThenBy(static change => change.Span.End);
            patched = patched.WithDocumentText(entry.Key, text.WithChanges(changes));
        }

        return patched;

        List<TextChange> ChangesOf(Edit edit) =>
            DocumentOf(solution, edit)! is var id && accepted.TryGetValue(id, out var changes) ? changes : accepted[id] = [];
    }

    // Insertions at one place do not collide: they are made in order.
    private static bool Collide(TextSpan one, TextSpan other) => one.Start < other.End && other.Start < one.End;

    // By its path, so that a file which is built for several frameworks gets each edit once. Generated code has none.
    private static DocumentId? DocumentOf(Solution solution, Edit edit) =>
        solution.GetDocumentIdsWithFilePath(edit.Location.GetLineSpan().Path).FirstOrDefault(solution.ContainsDocument)
        ?? (solution.GetDocumentId(edit.Location.SourceTree) is { } id && solution.ContainsDocument(id) ? id : null);
}
