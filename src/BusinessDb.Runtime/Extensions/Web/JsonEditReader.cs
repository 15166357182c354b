using System.Text.Json;
using BusinessDb.CompilerServices;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;

namespace BusinessDb.Extensions.Web;

/// <summary>Reads a client's JSON as the edits of an object and its children, and finds all that is wrong with it.</summary>
internal sealed class JsonEditReader(JsonNames names, JsonSerializerOptions? options)
{
    public List<JsonMistake> Mistakes { get; } = [];

    /// <summary>
    /// Adds to an edit what the JSON says. A field that the edit has a value for already is not the client's to set.
    /// </summary>
    public JsonEdit Read(JsonElement json, JsonEdit edit) => Read(MembersOf(json, edit.Class, ""), edit, "", key: []);

    private static string Join(string path, string name) => path.Length == 0 ? name : $"{path}.{name}";

    /// <summary>Null if it is no object.</summary>
    private List<Member>? MembersOf(JsonElement json, BusinessClass owner, string path)
    {
        if (json.ValueKind is not JsonValueKind.Object)
        {
            Mistakes.Add(new(
                path, "It must be a JSON object.", $"The edits of a {owner.Name} must be a JSON object, not {json.ValueKind}."));
            return null;
        }

        List<(string Name, JsonElement Value)> members;
        try
        {
            members = [.. json.EnumerateObject().Select(each => (each.Name, each.Value))];
        }
        catch (InvalidOperationException)
        {
            Mistakes.Add(new(
                path,
                "A name is not valid Unicode.",
                $"A name in the edits of a {owner.Name} is not valid Unicode, so it names no field."));
            return null;
        }

        return members.ConvertAll(each => new Member(each.Name, names.Find(owner, each.Name), each.Value));
    }

    private JsonEdit Read(List<Member>? members, JsonEdit edit, string path, BusinessField[] key)
    {
        var (owner, seen) = (edit.Class, new HashSet<string>());
        BusinessField[] reserved = [.. edit.Values.Keys];
        foreach (var (sent, meaning, value) in members ?? [])
        {
            var (name, at) = (meaning.Name, Join(path, meaning.Name));
            if (meaning.Property is null)
            {
                Mistakes.Add(
                    new(at, $"There is no field \"{name}\".", meaning.Problem ?? $"{owner.Name} has no field \"{sent}\"."));
            }
            else if (!seen.Add(meaning.Property))
            {
                Mistakes.Add(
                    new(at, $"\"{name}\" is given twice.", $"\"{sent}\" names {owner.Name}.{meaning.Property} a second time."));
            }
            else if (meaning.List is { IsHidden: false } list)
            {
                edit.Lists[list] = ReadList(value, list, edit.Target, name, at);
            }
            else if (meaning.Field is { } field && !reserved.Contains(field) && MaySet(field))
            {
                edit.Values[field] = ReadValue(value, field, name, at);
            }
            else if (!key.Contains(meaning.Field) && !(edit.Target is { } target && names.IsUnchanged(target, name, value)))
            {
                Mistakes.Add(new(at, $"\"{name}\" is read-only.", meaning.Problem ?? $"\"{sent}\" is read-only."));
            }
        }

        foreach (var field in edit.Target is null && members is not null ? owner.NewParameters : [])
        {
            if (!field.IsNullable && !edit.Values.ContainsKey(field))
            {
                var name = names.NameOf(field);
                Mistakes.Add(MaySet(field)
                    ? new(Join(path, name), $"\"{name}\" is required.", $"A new {owner.Name} needs \"{name}\".")
                    : new(path, "It cannot be created here.",
                        $"A new {owner.Name} needs {field.Name}, which is not public, so your own code must give it."));
            }
        }

        return edit;

        bool MaySet(BusinessField field) =>
            field is { IsPublic: true, HasNonPublicSetter: false }
                && (field.IsUpdatable || (edit.Target is null && owner.NewParameters.Contains(field)));
    }

    private object? ReadValue(JsonElement json, BusinessField field, string name, string path)
    {
        if (JsonFields.TryRead(json, field, options, out var value) is var (reason, detail))
        {
            Mistakes.Add(new(path, $"\"{name}\" {reason}", $"\"{name}\" ({field.QualifiedName}) {detail}"));
        }

        return value;
    }

    private List<JsonEdit> ReadList(JsonElement json, ChildRelation relation, BusinessObject? parent, string name, string path)
    {
        var root = parent?.Root().State;
        if (json.ValueKind is not JsonValueKind.Array)
        {
            Mistakes.Add(new(path, $"\"{name}\" must be an array.", $"\"{name}\" must be an array, not {json.ValueKind}."));
            return [];
        }

        if (root is { New: null, Expectation: Expectation.None })
        {
            Mistakes.Add(new(
                path,
                $"To replace \"{name}\", name the version that you last saw.",
                $"\"{name}\" would replace the whole list, and remove children that the client has never seen. Call " +
                "ExpectVersion with the client's tag first.")
            { LacksVersion = true });
            return [];
        }

        var (owner, list) = (relation.Child, parent?.Lists[relation.Index]);
        var known = owner.Siblings.Index(
            list?.Items.Concat(list.Removed).Where(child => child.State.New is null || owner.Siblings.AreChosenByClient) ?? [],
            child => child.Original);
        var taken = new HashSet<BusinessObject>(owner.Siblings);
        var children = new List<JsonEdit>();
        foreach (var (index, element) in json.EnumerateArray().Index())
        {
            var (at, earlier) = ($"{path}[{index}]", Mistakes.Count);
            var members = MembersOf(element, owner, at);
            var key = members is null ? null : KeyIn(members, owner, at);
            var child = key is null ? null : known.GetValueOrDefault(key);

            // A server's key with its default is how a new child shows itself.
            var isNew =
                child is null && (key is null || owner.Siblings.AreChosenByClient || owner.Siblings.Equals(key, owner.Blank));
            if (Mistakes.Count > earlier)
            {
                continue;
            }

            if (key is not null && (child is not null || owner.Siblings.AreChosenByClient) && !taken.Add(key))
            {
                Mistakes.Add(new(at, "It has the same key as another.", $"Two elements of \"{name}\" have the same key."));
            }
            else if (child is not null || (isNew && owner.CanInsert))
            {
                children.Add(Read(members, new(owner, child), at, Array.FindAll(owner.Key, field => !field.IsParentKey)));
            }
            else if (root?.Expectation is not Expectation.Stale)
            {
                // Under a stale tag, someone else has removed it, and the save will be a conflict.
                Mistakes.Add(isNew
                    ? new(at, "Nothing can be added to the list.", $"{at} has no known key, and {owner.Name} has no [InsertSql].")
                    : new(at, "The list has none with this key.",
                        $"No {owner.Name} in the list has the key of {at}. Leave it out to add one."));
            }
        }

        if (!owner.CanDelete && root?.Expectation is not Expectation.Stale
            && list?.Items.Exists(child => child.State.New is null && !taken.Contains(child.Original)) is true)
        {
            Mistakes.Add(new(path, "Nothing can be removed from the list.",
                $"\"{name}\" leaves out a {owner.Name}, which has no [DeleteSql]."));
        }

        return children;
    }

    /// <summary>A row that holds an element's key among its siblings, or null if it does not give all of it.</summary>
    private BusinessObject? KeyIn(List<Member> members, BusinessClass owner, string path)
    {
        var row = owner.MakeBlank();
        foreach (var field in owner.Key.Where(field => !field.IsParentKey))
        {
            if (members.Find(member => member.Meaning.Field == field) is not { } member
                || (member.Value.ValueKind is JsonValueKind.Null && !field.IsNullable))
            {
                return null;
            }

            field.Put(row, ReadValue(member.Value, field, member.Meaning.Name, Join(path, member.Meaning.Name)));
        }

        return row;
    }

    private sealed record Member(string Sent, JsonName Meaning, JsonElement Value);
}
