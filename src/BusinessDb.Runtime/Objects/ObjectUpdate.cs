namespace BusinessDb.Objects;

/// <summary>
/// A change to an object's values that does not come through its setters. It is made under the object's lock and
/// announced after, so that no handler sees half of it.
/// </summary>
internal struct ObjectUpdate(BusinessObject target)
{
    private readonly bool? _wasModified = target.State.IsObserved ? target.IsModified : null;
    private readonly bool _wasNew = target.State.New is not null;
    private List<BusinessField>? _changed;

    public void Take(BusinessField field, BusinessObject source)
    {
        // An equal array stays in place, so that an edit through a reference the user still holds keeps counting.
        if (field.Identical(source, target))
        {
            return;
        }

        field.Copy(source, target);
        if (_wasModified is not null)
        {
            (_changed ??= []).Add(field);
        }
    }

    public readonly void Announce()
    {
        if (_wasModified is null)
        {
            return;
        }

        foreach (var field in _changed ?? [])
        {
            target.State.Raise(target, field.Name);
        }

        if (_wasNew != (target.State.New is not null))
        {
            target.State.Raise(target, "IsNew");
        }

        if (_wasModified != target.IsModified)
        {
            target.State.Raise(target, nameof(BusinessObject.IsModified));
        }
    }
}
