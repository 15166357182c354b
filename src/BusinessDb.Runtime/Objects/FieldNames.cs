namespace BusinessDb.Objects;

/// <summary>Matches names to fields: case and underscores do not count, an exact match wins, a tie is an error.</summary>
internal sealed class FieldNames(string className, BusinessField[] fields)
{
    private readonly Dictionary<string, BusinessField> _byName = fields.ToDictionary(field => field.Name);

    /// <summary>Those that a client may know of. Even sorting by another would tell of its values.</summary>
    public FieldNames OfPublicFields => field ??= new(className, Array.FindAll(fields, each => each.IsPublic));

    public static bool Resemble(ReadOnlySpan<char> left, ReadOnlySpan<char> right)
    {
        while (true)
        {
            left = left.TrimStart('_');
            right = right.TrimStart('_');
            if (left.IsEmpty || right.IsEmpty)
            {
                return left.IsEmpty && right.IsEmpty;
            }

            if (char.ToUpperInvariant(left[0]) != char.ToUpperInvariant(right[0]))
            {
                return false;
            }

            left = left[1..];
            right = right[1..];
        }
    }

    /// <summary>Finds a field by its property's or its column's name.</summary>
    /// <returns>The field, or null and a message that lists the valid names.</returns>
    public (BusinessField? Field, string? Problem) Find(string name, bool toSet)
    {
        var matches = _byName.TryGetValue(name, out var exact) ? [exact] : Inexact(name);
        return matches switch
        {
            [var field] when field.IsUpdatable || !toSet => (field, null),
            [] => (null, $"{className} has no field \"{name}\". {ValidNames(toSet)}"),
            [var field] => (null, $"\"{name}\" names {field.QualifiedName}, which is read-only. {ValidNames(toSet)}"),
            _ => (null, $"\"{name}\" could be {className}'s {string.Join<BusinessField>(" or ", matches)}. Spell it exactly."),
        };
    }

    private BusinessField[] Inexact(string name) => Array.Find(fields, field => field.ColumnName == name) is { } byColumn
        ? [byColumn]
        : Array.FindAll(fields, field => Resemble(field.Name, name) || Resemble(field.ColumnName, name));

    private string ValidNames(bool toSet) => toSet
        ? $"Its updatable fields are: {string.Join(", ", fields.Where(field => field.IsUpdatable))}."
        : $"Its fields are: {string.Join<BusinessField>(", ", fields)}.";
}
