namespace BusinessDb;

/// <summary>A field with its value before and after a change.</summary>
public sealed class FieldChange
{
    private FieldChange(BusinessField field, object? original, object? current)
    {
        Field = field;
        Original = original;
        Current = current;
    }

    /// <summary>The field that changed.</summary>
    public BusinessField Field { get; }

    /// <summary>The value before.</summary>
    public object? Original { get; }

    /// <summary>The value after.</summary>
    public object? Current { get; }

    /// <summary>The field's name, without its values.</summary>
    public override string ToString() => Field.Name;

    internal static IReadOnlyList<FieldChange> Between(BusinessObject original, BusinessObject current) =>
    [
        .. current.Class.Fields
            .Where(field => !field.Same(original, current))
            .Select(field => new FieldChange(field, field.ValueIn(original), field.ValueIn(current))),
    ];
}
