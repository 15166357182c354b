namespace BusinessDb.Generators.Model;

/// <summary>A field of a child class, as its parent sees it.</summary>
/// <param name="Name">The property's name.</param>
/// <param name="Column">Its column.</param>
/// <param name="Type">Its erased type, with no <c>?</c> at the end.</param>
/// <param name="IsParentKey">Whether it says <c>[ParentKey]</c>.</param>
internal sealed record ChildField(string Name, string Column, string Type, bool IsParentKey);

/// <summary>What a parent must know of the class of its children, which may be in another assembly.</summary>
/// <param name="Name">Such as <c>Line</c>.</param>
/// <param name="Qualified">Such as <c>global::Shop.Line</c>.</param>
/// <param name="Fields">Those that can be seen from the parent, in the order of their declaration.</param>
internal sealed record ChildModel(string Name, string Qualified, EquatableArray<ChildField> Fields)
{
    public bool IsPublic { get; init; }

    /// <summary>Whether it is nested too privately to stand in an internal signature.</summary>
    public bool IsHidden { get; init; }

    public bool IsInAnotherProject { get; init; }

    /// <summary>Whether it, or a class below it, can be inserted, stored or deleted.</summary>
    public bool IsWritable { get; init; }

    /// <summary>Whether the parent's class is this one, or is below it.</summary>
    public bool ContainsParent { get; init; }
}

/// <summary>A property that says <c>[ChildSql]</c>, or is a partial <c>ChildList</c>.</summary>
/// <param name="Property">Its declaration. It has neither a column nor storage.</param>
/// <param name="Sql">Null if the attribute is missing.</param>
/// <param name="Child">Null unless it is a <c>ChildList</c> of a business class.</param>
internal sealed record ListModel(FieldModel Property, SqlModel? Sql, ChildModel? Child)
{
    public string Name => Property.Name;

    public bool CanBeImplemented => Property.Flaw == FieldFlaw.None && Child is { IsHidden: false };

    /// <summary>The type that <c>FromValues</c> takes for it.</summary>
    public string Sequence => $"global::System.Collections.Generic.IEnumerable<{Child?.Qualified}>";
}
