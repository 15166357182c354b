using System.Text.Json;
using BusinessDb.CompilerServices;
using BusinessDb.Objects;

namespace BusinessDb.Extensions.Web;

/// <summary>What a name in a client's JSON stands for.</summary>
/// <param name="Name">As the client knows it.</param>
/// <param name="Property">Its name in C#. Null if there is none.</param>
/// <param name="Field">The field, if it is one.</param>
/// <param name="List">The list of children, if it is one.</param>
/// <param name="Problem">For the programmer: why it cannot be set.</param>
internal sealed record JsonName(
    string Name, string? Property, BusinessField? Field = null, ChildRelation? List = null, string? Problem = null);

/// <summary>The names that a client may use. These match as they do for the string indexer, and a web host has its own.</summary>
internal class JsonNames
{
    public static JsonNames OfProperties { get; } = new();

    public virtual JsonName Find(BusinessClass owner, string name)
    {
        var field = owner.Names.Find(name, toSet: false).Field;
        var list = Array.Find(owner.Lists, each => each.Name == name)
            ?? (field is null && Array.FindAll(owner.Lists, each => FieldNames.Resemble(each.Name, name))
                is [var only] ? only : null);
        return list is not null ? new(name, list.Name, List: list)
            : field is { HasNonPublicSetter: true } ? new(
                name, field.Name, field,
                Problem: $"\"{name}\" ({field.QualifiedName}) is read-only in JSON, since its setter is not public.")
            : new(name, field?.Name, field, Problem: owner.Names.Find(name, toSet: true).Problem);
    }

    public virtual string NameOf(BusinessField field) => field.Name;

    /// <summary>Whether a read-only member may pass, since the client only sends back what it got.</summary>
    public virtual bool IsUnchanged(BusinessObject target, string name, JsonElement value) => false;
}
