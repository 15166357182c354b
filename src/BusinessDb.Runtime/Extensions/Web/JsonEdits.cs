using System.Text.Json;
using BusinessDb.Extensions.Web;

namespace BusinessDb;

/// <summary>Applies a client's edits, given as JSON, to an object.</summary>
public static class JsonEdits
{
    /// <summary>
    /// Sets the fields that a JSON object names, all or none. Names match as they do for the string indexer. An array for a
    /// list of children is the whole list, and needs <see cref="VersionTags.ExpectVersion"/> first unless the root is new.
    /// </summary>
    /// <param name="target">The object.</param>
    /// <param name="json">A JSON object, such as <c>{ "name": "Ada" }</c>.</param>
    /// <param name="options">Its <c>Converters</c> are used for the types that they convert.</param>
    /// <exception cref="JsonException">A name is unknown, read-only or repeated, or a value or a list does not fit.</exception>
    public static void ApplyJson(this BusinessObject target, JsonElement json, JsonSerializerOptions? options = null)
    {
        ArgumentNullException.ThrowIfNull(target);
        var reader = new JsonEditReader(JsonNames.OfProperties, options);
        var edit = reader.Read(json, new(target.Class, target));
        if (reader.Mistakes is [var first, ..])
        {
            throw first.ToException();
        }

        edit.Apply();
    }
}
