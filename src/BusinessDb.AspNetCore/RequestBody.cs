using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb.AspNetCore.Http;
using BusinessDb.AspNetCore.Json;
using BusinessDb.CompilerServices;
using BusinessDb.Extensions.Web;

namespace BusinessDb.AspNetCore;

/// <summary>The JSON that a client has sent for a business object. Take it as a parameter of an endpoint or action.</summary>
public abstract class RequestBody
{
    private protected RequestBody(JsonElement json, JsonSerializerOptions options) => (Json, Options) = (json, options);

    internal JsonElement Json { get; }

    internal JsonSerializerOptions Options { get; }

    internal abstract BusinessClass Class { get; }

    internal abstract bool MakesNew { get; }

    /// <summary>
    /// It uses no state, and is called on a blank instance: only that knows its type argument without reflection.
    /// </summary>
    internal abstract JsonConverter NewConverter();

    private protected BusinessObject Apply(JsonEdit edit, bool allowUnchanged)
    {
        var reader = new JsonEditReader(new ShownNames(Options, allowUnchanged), Options);
        reader.Read(Json, edit);
        return reader.Mistakes.Find(mistake => mistake.LacksVersion) is { } blind ? throw Refusal.NoVersion(blind.Reason)
            : reader.Mistakes.Count > 0 ? throw Refusal.Invalid(reader.Mistakes.Select(mistake => (mistake.Path, mistake.Reason)))
            : edit.Apply();
    }
}
