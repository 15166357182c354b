using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Source;

/// <summary>A field as the string indexer knows it.</summary>
internal sealed record IndexedField(string Name, string Column, bool IsUpdatable)
{
    /// <summary>
    /// Reads the fields from the generated tokens, as these exist in another assembly too. Gives null if there are
    /// none, or if some cannot be seen from here.
    /// </summary>
    public static List<IndexedField>? AllOf(ITypeSymbol type)
    {
        if (!type.IsBusinessClass() || type.GetTypeMembers("Fields") is not [var tokens])
        {
            return null;
        }

        var fields = new List<IndexedField>();
        foreach (var token in tokens.GetMembers().OfType<IFieldSymbol>())
        {
            if (type.GetMembers(token.Name) is [IPropertySymbol property])
            {
                fields.Add(new(
                    token.Name,
                    FieldReader.ColumnOf(property),
                    token.Type.Name.EndsWith("UpdatableField", StringComparison.Ordinal)));
            }
        }

        // FromValues takes every field, the private ones too. Its optional parameters are the lists of children.
        var counts = type.GetMembers("FromValues").OfType<IMethodSymbol>()
            .Select(static each => each.Parameters.Count(static parameter => !parameter.IsOptional));
        return counts.DefaultIfEmpty(-1).Max() == fields.Count || tokens.IsGenerated() ? fields : null;
    }
}
