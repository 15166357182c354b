using System.Text.Json;

namespace BusinessDb.Values.Users;

/// <summary>Tells which element of one JSON array has become which of another. Elements have no names to go by.</summary>
internal static class JsonElements
{
    // An edited element is looked for among this many others, so that editing a long array throughout is not quadratic.
    private const int Candidates = 64;

    /// <summary>An object's members. Of two with one name, the last counts.</summary>
    public static OrderedDictionary<string, JsonElement> Members(JsonElement json)
    {
        var members = new OrderedDictionary<string, JsonElement>();
        foreach (var member in json.EnumerateObject())
        {
            members[member.Name] = member.Value;
        }

        return members;
    }

    /// <summary>
    /// For each element after an edit, the one that it was: an equal one, the one with its id, or the likest that shares
    /// half its members. Any other is new, and must not inherit the unknown members of one that was removed.
    /// </summary>
    public static int?[] Origins(JsonElement[] before, JsonElement[] after)
    {
        var (old, now) = (Texts(before), Texts(after));
        var origins = new int?[after.Length];
        var isTaken = new bool[before.Length];

        // Among equal elements, only their places can tell which has gone or come.
        var (shared, growth) = (Math.Min(old.Length, now.Length), now.Length - old.Length);
        var head = Enumerable.Range(0, shared).TakeWhile(i => old[i] == now[i]).Count();
        var tail = Enumerable.Range(1, shared - head).TakeWhile(i => old[^i] == now[^i]).Count();
        for (var i = 0; i < now.Length; i++)
        {
            if (i < head || i >= now.Length - tail || (growth == 0 && old[i] == now[i]))
            {
                Pair(i, i < head ? i : i - growth);
            }
        }

        var equal = Free().GroupBy(i => old[i]).ToDictionary(alike => alike.Key, alike => new Queue<int>(alike));
        foreach (var i in Unpaired())
        {
            if (equal.TryGetValue(now[i], out var places) && places.TryDequeue(out var place))
            {
                Pair(i, place);
            }
        }

        var named = Free().Where(place => before[place].ValueKind is JsonValueKind.Object).ToLookup(place => IdOf(before[place]));
        var free = Free();
        var likely =
            from each in Unpaired().Index()
            let id = after[each.Item].ValueKind is JsonValueKind.Object ? IdOf(after[each.Item]) : null
            from place in (id is not null && named.Contains(id) ? named[id] : free.Skip(each.Index - (Candidates / 2)))
                .Take(Candidates)
            let likeness = Likeness(before[place], after[each.Item], isInPlace: growth == 0 && place == each.Item)
            where likeness >= 0.5
            orderby likeness descending, Math.Abs(place - each.Item)
            select (each.Item, place);
        foreach (var (i, place) in likely.Where(pair => origins[pair.Item] is null && !isTaken[pair.place]))
        {
            Pair(i, place);
        }

        return origins;

        void Pair(int i, int place) => (origins[i], isTaken[place]) = (place, true);

        int[] Free() => [.. Enumerable.Range(0, old.Length).Where(place => !isTaken[place])];

        int[] Unpaired() => [.. Enumerable.Range(0, now.Length).Where(i => origins[i] is null)];
    }

    /// <summary>For each element that a sorted collection or a set has read, the stored one that it came from.</summary>
    public static int?[] Sources(JsonElement[] stored, JsonElement[] read)
    {
        var free = Enumerable.Range(0, stored.Length).ToList();
        var sources = new int?[read.Length];
        for (var i = 0; i < read.Length; i++)
        {
            if (free.FindIndex(place => Agree(stored[place], read[i])) is >= 0 and var found)
            {
                sources[i] = free[found];
                free.RemoveAt(found);
            }
        }

        // A value that the type writes in another form agrees with nothing, and has most likely kept its place.
        return [.. sources.Select((source, i) => source ?? (free.Contains(i) && stored.Length == read.Length ? i : null))];
    }

    private static string[] Texts(JsonElement[] elements) => Array.ConvertAll(elements, static each => each.GetRawText());

    private static double Likeness(JsonElement before, JsonElement after, bool isInPlace)
    {
        if (before.ValueKind is not JsonValueKind.Object || after.ValueKind is not JsonValueKind.Object)
        {
            return isInPlace ? 0.5 : 0;
        }

        var (oldId, newId) = (IdOf(before), IdOf(after));
        if (oldId is not null && oldId != newId)
        {
            return 0;
        }

        // Only what it held tells an element from others. A blank member says nothing, whether it stays so or is filled in.
        var held = before.EnumerateObject().Where(member => !IsBlank(member.Value)).ToList();
        var same = held.Count(member =>
            after.TryGetProperty(member.Name, out var other) && JsonElement.DeepEquals(member.Value, other));

        // An object of one member shares nothing with itself once that is edited, nor does one that held nothing.
        return held.Count == 0 || (before.GetPropertyCount() == 1 && same == 0) ? (isInPlace ? 0.5 : 0)
            : ((double)same / held.Count) + (oldId is null ? 0 : 1);
    }

    private static bool IsBlank(JsonElement value) => value.GetRawText() is "null" or "false" or "0" or "\"\"" or "[]" or "{}";

    private static string? IdOf(JsonElement element) => element.EnumerateObject()
        .Where(static member => member.Name.Equals("id", StringComparison.OrdinalIgnoreCase))
        .Select(static member => member.Value.GetRawText())
        .FirstOrDefault(static id => id is not ("null" or "0" or "\"\"" or "\"00000000-0000-0000-0000-000000000000\""));

    private static bool Agree(JsonElement stored, JsonElement read) => (stored.ValueKind, read.ValueKind) switch
    {
        (JsonValueKind.Object, JsonValueKind.Object) => stored.EnumerateObject().All(member => read.EnumerateObject()
            .Where(other => string.Equals(other.Name, member.Name, StringComparison.OrdinalIgnoreCase))
            .All(other => Agree(member.Value, other.Value))),
        (JsonValueKind.Array, JsonValueKind.Array) => true,
        _ => JsonElement.DeepEquals(stored, read),
    };
}
