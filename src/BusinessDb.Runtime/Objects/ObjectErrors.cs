using System.ComponentModel;

namespace BusinessDb.Objects;

/// <summary>Something that is wrong with an object.</summary>
/// <param name="Members">The properties that it is about. The empty name stands for the whole object.</param>
/// <param name="Message">The words for the user.</param>
internal sealed record Problem(string[] Members, string Message);

/// <summary>
/// The problems that an object shows. Each lasts until the next check, or until an edit that may have mended it.
/// </summary>
internal sealed class ObjectErrors
{
    private readonly BusinessObject _owner;
    private Problem[] _problems = [];

    private ObjectErrors(BusinessObject owner)
    {
        _owner = owner;
        owner.PropertyChanged += (_, changed) => Forget(IsField(changed.PropertyName) ? changed.PropertyName : null);
        foreach (var list in owner.Lists)
        {
            list.CollectionChanged += (_, _) => Forget(list.Relation.Name);
        }
    }

    public event EventHandler<DataErrorsChangedEventArgs>? Changed;

    public bool Any => _problems.Length > 0;

    public static ObjectErrors Of(BusinessObject owner)
    {
        lock (owner.State)
        {
            return owner.State.Errors ??= new(owner);
        }
    }

    public static void Show(BusinessObject owner, Problem[] problems) =>
        (problems.Length > 0 ? Of(owner) : owner.State.Errors)?.Change(_ => problems);

    public string[] MessagesAt(string member) => MessagesIn(_problems, member);

    private static string[] MessagesIn(Problem[] problems, string member) =>
        [.. problems.Where(problem => problem.Members.Contains(member)).Select(problem => problem.Message)];

    // Any edit may have a part in a problem of the whole object, or of a computed property.
    private void Forget(string? edited)
    {
        if (Any && edited is not null)
        {
            Change(problems => Array.FindAll(problems, each => each.Members.All(member => member != edited && IsField(member))));
        }
    }

    private bool IsField(string? name) => Array.Exists(_owner.Class.Fields, field => field.Name == name);

    private void Change(Func<Problem[], Problem[]> change)
    {
        Problem[] before, after;
        lock (_owner.State)
        {
            before = _problems;
            _problems = after = change(before);
        }

        foreach (var member in before.Concat(after).SelectMany(problem => problem.Members).Distinct())
        {
            if (!MessagesIn(before, member).SequenceEqual(MessagesIn(after, member)))
            {
                Changed?.Invoke(_owner, new(member));
            }
        }
    }
}
