namespace BusinessDb.Generators.Model;

/// <summary>An auto-property of a business class, which is a field if its author forgot <c>partial</c>.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Column">The column that it would stand for.</param>
/// <param name="IsAlwaysDefault">Whether nothing can give it a value, since a business class has no constructor.</param>
/// <param name="HasColumnAttribute">Whether it says <c>[Column]</c>.</param>
internal sealed record PlainProperty(string Name, string Column, bool IsAlwaysDefault, bool HasColumnAttribute);
