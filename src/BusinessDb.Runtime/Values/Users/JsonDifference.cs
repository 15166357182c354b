using System.Text.Json;

namespace BusinessDb.Values.Users;

/// <summary>
/// Applies to stored JSON what an edit has changed. "Before" is that JSON after a trip through the C# type, and "after" is the
/// edited value's. What only the stored JSON has is unknown to the type, and stays.
/// </summary>
/// <param name="isBinary">The column keeps no order of members, and a number's new scale is no edit.</param>
/// <param name="ignoresCase">A stored name may be spelled otherwise than the type writes it.</param>
/// <param name="isThorough">
/// For when the least change does not read back: an edited object gets all its members, and an array may be read in another
/// order than it is stored in.
/// </param>
internal sealed class JsonDifference(bool isBinary, bool ignoresCase, bool isThorough)
{
    public string Apply(string stored, string before, string after) =>
        JsonText.Write(writer => Write(writer, JsonText.Parse(stored), JsonText.Parse(before), JsonText.Parse(after)));

    private bool AreSame(JsonElement before, JsonElement after) =>
        isBinary ? JsonElement.DeepEquals(before, after) : before.GetRawText() == after.GetRawText();

    private void Write(Utf8JsonWriter writer, JsonElement stored, JsonElement before, JsonElement after)
    {
        var kind = stored.ValueKind == before.ValueKind && before.ValueKind == after.ValueKind ? after.ValueKind : default;
        if (AreSame(before, after))
        {
            writer.WriteRawValue(stored.GetRawText(), skipInputValidation: true);
        }
        else if (kind is JsonValueKind.Object)
        {
            WriteObject(writer, stored, JsonElements.Members(before), JsonElements.Members(after));
        }
        else if (kind is JsonValueKind.Array)
        {
            WriteArray(writer, [.. stored.EnumerateArray()], [.. before.EnumerateArray()], [.. after.EnumerateArray()]);
        }
        else
        {
            after.WriteTo(writer);
        }
    }

    private void WriteObject(
        Utf8JsonWriter writer,
        JsonElement stored,
        OrderedDictionary<string, JsonElement> before,
        OrderedDictionary<string, JsonElement> after)
    {
        var anyCase = new HashSet<string>(ignoresCase ? before.Keys.Concat(after.Keys) : [], StringComparer.OrdinalIgnoreCase);
        var written = new HashSet<string>();
        var members = stored.EnumerateObject().Select(member => (Member: member, Name:
            before.ContainsKey(member.Name) || after.ContainsKey(member.Name) ? member.Name
            : anyCase.TryGetValue(member.Name, out var known) ? known
            : null));
        var isReordered = !isBinary && !before.Keys.Where(after.ContainsKey).SequenceEqual(after.Keys.Where(before.ContainsKey));
        writer.WriteStartObject();
        foreach (var (member, name) in isReordered ? members.OrderBy(each => after.IndexOf(each.Name ?? "")) : members)
        {
            if (name is null)
            {
                writer.WritePropertyName(member.Name);
                writer.WriteRawValue(member.Value.GetRawText(), skipInputValidation: true);
            }
            else if (after.TryGetValue(name, out var value))
            {
                written.Add(name);
                writer.WritePropertyName(member.Name);
                WriteOver(writer, before.TryGetValue(name, out var old) ? (member.Value, old) : null, value);
            }
        }

        // What the stored JSON lacks was read as a default, and needs no writing while it is that.
        foreach (var (name, value) in after.Where(member => !written.Contains(member.Key)))
        {
            if (isThorough || !before.TryGetValue(name, out var old) || !AreSame(old, value))
            {
                writer.WritePropertyName(name);
                value.WriteTo(writer);
            }
        }

        writer.WriteEndObject();
    }

    private void WriteArray(Utf8JsonWriter writer, JsonElement[] stored, JsonElement[] before, JsonElement[] after)
    {
        var origins = JsonElements.Origins(before, after);
        var sources = stored.Length == before.Length && !isThorough ? null : JsonElements.Sources(stored, before);
        writer.WriteStartArray();
        foreach (var (index, element) in after.Index())
        {
            WriteOver(
                writer,
                origins[index] is { } origin && (sources is null ? origin : sources[origin]) is { } source
                    ? (stored[source], before[origin])
                    : null,
                element);
        }

        writer.WriteEndArray();
    }

    private void WriteOver(Utf8JsonWriter writer, (JsonElement Stored, JsonElement Before)? old, JsonElement after)
    {
        if (old is var (stored, before))
        {
            Write(writer, stored, before, after);
        }
        else
        {
            after.WriteTo(writer);
        }
    }
}
