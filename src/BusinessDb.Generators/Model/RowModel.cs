namespace BusinessDb.Generators.Model;

/// <summary>Why generated code cannot make a type of a row.</summary>
internal enum RowFlaw
{
    None,
    UnnamedElement,
    Abstract,
    Hidden,
    NoConstructor,
    SeveralConstructors,
    NoMembers,

    /// <summary>A property holds state that nothing would fill.</summary>
    Unfilled,

    /// <summary>A member must be given a value, but says <c>[NotMapped]</c> or cannot be reached.</summary>
    Demanded,
    SharedColumn,
}

/// <summary>A part of a plain row that takes a column.</summary>
/// <param name="Name">The name of the property, field or tuple element, or else of the parameter.</param>
/// <param name="Column">The name of its column.</param>
/// <param name="Value">How it is read.</param>
/// <param name="Parameter">The constructor's parameter that takes it; null if it is set afterwards.</param>
internal sealed record RowMember(string Name, string Column, ValueModel Value, string? Parameter);

/// <summary>A record, class, struct or tuple that a query makes of each row, and that is no business object.</summary>
/// <param name="Type">As the method declares it, perhaps nullable.</param>
/// <param name="Name">For messages.</param>
/// <param name="Constructed">What follows <c>new</c>; null for a tuple.</param>
internal sealed record RowModel(string Type, string Name, string? Constructed)
{
    public EquatableArray<RowMember> Members { get; init; }

    public RowFlaw Flaw { get; init; }

    /// <summary>The members that have the flaw, for a message.</summary>
    public string? Culprit { get; init; }

    public string NameOf(RowMember member) => Constructed is null ? member.Name : $"{Name}.{member.Name}";
}
