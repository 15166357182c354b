using System.Collections.ObjectModel;
using BusinessDb.Saving.Validation;

namespace BusinessDb;

/// <summary>A rule or a constraint is broken, so nothing was written. The objects still hold their edits.</summary>
public sealed class ValidationFailedException : BusinessDbException
{
    private readonly Verdict[] _verdicts;

    internal ValidationFailedException(Verdict[] verdicts, Exception? cause = null)
        : base(Describe(verdicts), cause)
    {
        _verdicts = verdicts;
        Targets = [.. verdicts.Select(verdict => verdict.Root)];
    }

    /// <summary>The first object that is not valid, which is the only one unless several were saved together.</summary>
    public BusinessObject Target => Targets[0];

    /// <summary>Every object that is not valid, in the order of the save. For a child, it is the document's root.</summary>
    public IReadOnlyList<BusinessObject> Targets { get; }

    /// <summary>
    /// The messages of <see cref="Target"/> by path: <c>Email</c>, <c>Lines[2].Cents</c>, or "" for the object.
    /// </summary>
    public IReadOnlyDictionary<string, string[]> Errors => _verdicts[0].ByPath;

    /// <summary>The messages of one object by path. They are empty unless it is among <see cref="Targets"/>.</summary>
    /// <param name="target">An object of the save.</param>
    public IReadOnlyDictionary<string, string[]> ErrorsOf(BusinessObject target) =>
        Array.Find(_verdicts, verdict => ReferenceEquals(verdict.Root, target))?.ByPath ?? ReadOnlyDictionary<string,
        string[]>.Empty;

    /// <summary>Has the objects show their errors. It is called on the context where their handlers expect to run.</summary>
    internal void Show() => Array.ForEach(_verdicts, verdict => verdict.Show());

    // A rule's own message may quote a value, so only the paths are named.
    private static string Describe(Verdict[] verdicts)
    {
        var paths = string.Join(", ", verdicts[0].ByPath.Keys.Select(path => $"\"{path}\""));
        var others = verdicts.Length > 1 ? $" {verdicts.Length} objects are not valid in all." : "";
        return $"{verdicts[0].Root.Identity} is not valid at {paths}.{others} Nothing was written, and the edits are kept. " +
            "Errors has the messages for the user.";
    }
}
