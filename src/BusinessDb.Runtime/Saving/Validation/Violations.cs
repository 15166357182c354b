using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;
using BusinessDb.Saving.Effects;
using Npgsql;

namespace BusinessDb.Saving.Validation;

/// <summary>Gives a broken constraint the words that a class has for it, at the object that broke it.</summary>
internal sealed class Violations(PostgresException error)
{
    /// <summary>Explains a save that has been undone. Null if the error is to pass as it is.</summary>
    /// <param name="lease">The save's connection.</param>
    /// <param name="roots">Its writes.</param>
    /// <param name="refused">The write whose statement failed. If there is none, the constraint is a deferred one.</param>
    /// <param name="cancellation">The save's token.</param>
    public async Task<ValidationFailedException?> InSaveAsync(
        Lease lease, List<ObjectWrite> roots, ObjectWrite? refused, CancellationToken cancellation)
    {
        List<ObjectWrite> suspects = refused is null ? [.. roots.SelectMany(root => root.Written)] : [refused];
        return Blaming(suspects.Count > 1 && suspects.Exists(HasWords)
            ? await new DeferredSearch(lease, roots, error, cancellation).RunAsync().ConfigureAwait(false)
            : suspects);
    }

    /// <summary>Explains the commit of a transaction, which cannot be rehearsed: it may hold statements of the user's.</summary>
    public ValidationFailedException? AtCommit(IEnumerable<IUndoable> changes) =>
        Blaming([.. changes.OfType<WriteEffect>().SelectMany(effect => effect.Write.Written)]);

    private bool HasWords(ObjectWrite write) => WordsFor(write).Problems.Length > 0;

    private bool MayHaveBrokenIt(ObjectWrite write) => write.Kind is not WriteKind.Update
        || WordsFor(write).Problems.SelectMany(problem => problem.Members).Any(member =>
            Array.Find(write.Target.Class.Fields, field => field.Name == member)?.Same(write.Original, write.Sent) is not true);

    /// <summary>
    /// A delete is mended by no edit, so it takes the words of the class. So does a child that has none, from above.
    /// </summary>
    private (BusinessObject Target, Problem[] Problems) WordsFor(ObjectWrite write)
    {
        for (var each = write.Target; each is not null; each = each.Parent())
        {
            var mayUseFields = !write.IsDelete && ReferenceEquals(each, write.Target);
            if ((each as IHasValidationRules)?.Rules.ProblemsOf(error.ConstraintName!, mayUseFields) is [_, ..] problems)
            {
                return (each, problems);
            }
        }

        return (write.Target, []);
    }

    private ValidationFailedException? Blaming(List<ObjectWrite> suspects)
    {
        var worded = suspects.FindAll(HasWords);
        var blamed = new Dictionary<BusinessObject, Problem[]>(ReferenceEqualityComparer.Instance);
        foreach (var (target, problems) in (worded.FindAll(MayHaveBrokenIt) is [_, ..] likely ? likely : worded).Select(WordsFor))
        {
            // A child that was removed has no path any more, so its message is its parent's.
            var shown = target;
            for (var each = target; each.Parent() is { } parent; each = parent)
            {
                shown = each.State.Membership is Membership.Listed ? shown : parent;
            }

            blamed[shown] = problems;
        }

        Verdict[] verdicts =
        [
            .. from root in blamed.Keys.Select(target => target.Root()).Distinct<BusinessObject>(
                ReferenceEqualityComparer.Instance)
               select new Verdict(root, target => blamed.GetValueOrDefault(target) ?? []),
        ];
        return verdicts.Length == 0 ? null : new(verdicts, error);
    }
}
