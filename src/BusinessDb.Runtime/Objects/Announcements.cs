namespace BusinessDb.Objects;

/// <summary>
/// The events that a change to a whole document owes. They are raised when all of it is done, outside any lock.
/// </summary>
internal sealed class Announcements
{
    private List<Action>? _owed;

    public void Add(Action? announce)
    {
        if (announce is not null)
        {
            (_owed ??= []).Add(announce);
        }
    }

    public void Add(BusinessObject target, ObjectUpdate update) => Add(target.State.IsObserved ? update.Announce : null);

    public void Raise()
    {
        foreach (var announce in Interlocked.Exchange(ref _owed, null) ?? Enumerable.Empty<Action>())
        {
            announce();
        }
    }
}
