using System.Reflection;
using System.Runtime.CompilerServices;
using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using BusinessDb.CompilerServices;
using BusinessDb.Objects;

namespace BusinessDb.AspNetCore.Json;

/// <summary>A member of an object's JSON.</summary>
/// <param name="Contract">How it is serialized.</param>
/// <param name="Property">Its name in C#.</param>
/// <param name="Field">The field, if it is one.</param>
/// <param name="List">The list of children, if it is one.</param>
internal sealed record JsonMember(JsonPropertyInfo Contract, string Property, BusinessField? Field, ChildRelation? List)
{
    public string Name => Contract.Name;

    public bool IsEditable => List is { IsHidden: false } || Field is { IsUpdatable: true, HasNonPublicSetter: false };
}

/// <summary>A class as a client sees it. What its JSON leaves out, a client can neither set nor hear of.</summary>
internal sealed class JsonView
{
    private static readonly ConditionalWeakTable<JsonTypeInfo, JsonView> Known = [];

    private readonly string[] _hidden;

    private JsonView(BusinessClass owner, JsonSerializerOptions options, JsonTypeInfo? contract)
    {
        (Class, Options) = (owner, options);
        JsonMember[] all =
        [
            .. from property in contract?.Properties ?? []
               let name = (property.AttributeProvider as MemberInfo)?.Name ?? property.Name
               select new JsonMember(
                   property,
                   name,
                   Array.Find(owner.Fields, field => field.Name == name),
                   Array.Find(owner.Lists, list => list.Name == name)),
        ];
        Members = Array.FindAll(all, member => member.Contract is not { Get: null, Set: null });
        _hidden =
        [
            .. all.Select(member => member.Property).Concat(owner.Fields.Select(field => field.Name))
                .Concat(owner.Lists.Select(list => list.Name))
                .Except(Members.Select(member => member.Property)),
        ];
    }

    public BusinessClass Class { get; }

    public JsonSerializerOptions Options { get; }

    public JsonMember[] Members { get; }

    /// <summary>A class that the options cannot serialize shows nothing.</summary>
    public static JsonView Of(BusinessClass owner, JsonSerializerOptions options) =>
        options.TryGetTypeInfo(owner.Type, out var contract)
            ? Known.GetValue(contract, _ => new(owner, options, contract))
            : new(owner, options, contract: null);

    /// <summary>Case and underscores do not count, as for <c>ApplyJson</c>, unless they tell two members apart.</summary>
    public JsonMember? Find(string name) =>
        Array.Find(Members, member => member.Name == name)
        ?? (Array.FindAll(Members, member => FieldNames.Resemble(member.Name, name)) is [var only] ? only : null);

    /// <summary>Turns <c>Lines[2].Cents</c> into <c>lines[2].cents</c>. The path ends before a hidden member.</summary>
    public (string Path, bool IsHidden) PathOf(string path)
    {
        var steps = new List<string>();
        var view = this;
        foreach (var step in path.Split('.', StringSplitOptions.RemoveEmptyEntries))
        {
            var name = step.Split('[')[0];
            if (view?._hidden.Contains(name) is true)
            {
                return (string.Join('.', steps), true);
            }

            var member = view?.Members.FirstOrDefault(member => member.Property == name);
            steps.Add((member?.Name ?? Options.PropertyNamingPolicy?.ConvertName(name) ?? name) + step[name.Length..]);
            view = member?.List is { } list ? Of(list.Child, Options) : null;
        }

        return (string.Join('.', steps), false);
    }
}
