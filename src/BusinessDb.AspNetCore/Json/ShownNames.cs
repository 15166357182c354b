using System.Text.Json;
using BusinessDb.CompilerServices;
using BusinessDb.Extensions.Web;

namespace BusinessDb.AspNetCore.Json;

/// <summary>Lets a client use just the names that the objects' JSON shows it.</summary>
internal sealed class ShownNames(JsonSerializerOptions options, bool allowUnchanged) : JsonNames
{
    private readonly Dictionary<BusinessObject, JsonElement> _shown = new(ReferenceEqualityComparer.Instance);

    public override JsonName Find(BusinessClass owner, string name) => ViewOf(owner).Find(name) is { } member
        ? new(member.Name, member.Property, member.Field, member.List)
        : new(name, Property: null);

    public override string NameOf(BusinessField field) =>
        Array.Find(ViewOf(field.Class).Members, member => member.Field == field)?.Name ?? throw new InvalidOperationException(
            $"New takes {field.QualifiedName}, but the JSON leaves that out, so no client can send it. Give it by With.");

    public override bool IsUnchanged(BusinessObject target, string name, JsonElement value)
    {
        if (!allowUnchanged)
        {
            return false;
        }

        if (!_shown.TryGetValue(target, out var shown))
        {
            _shown[target] = shown = JsonSerializer.SerializeToElement(target, options.GetTypeInfo(target.Class.Type));
        }

        try
        {
            return shown.TryGetProperty(name, out var own) ? JsonElement.DeepEquals(own, value) : value.ValueKind
                is JsonValueKind.Null;
        }
        catch (Exception error) when (error is InvalidOperationException or ArgumentException)
        {
            // It holds half a surrogate pair or a boundless exponent, and so equals nothing that we write.
            return false;
        }
    }

    // The serializer's own error says how to add a class that its context lacks.
    private JsonView ViewOf(BusinessClass owner) => JsonView.Of(owner, options.GetTypeInfo(owner.Type).Options);
}
