using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb.AspNetCore.Json;
using BusinessDb.CompilerServices;
using Microsoft.AspNetCore.Http;

namespace BusinessDb.AspNetCore;

/// <summary>
/// A request body that edits an object. It may name any members that have a public setter, and lists of children.
/// </summary>
/// <typeparam name="T">The object's class.</typeparam>
[JsonConverter(typeof(RequestBodyConverter))]
public sealed class EditBody<T> : RequestBody
    where T : BusinessObject, IBusinessObject<T>
{
    private EditBody(JsonElement json, JsonSerializerOptions options)
        : base(json, options)
    {
    }

    internal override BusinessClass Class => T.Class;

    internal override bool MakesNew => false;

    /// <summary>
    /// Applies the request's <c>If-Match</c> as <see cref="ETags.ExpectIfMatch"/> does, and then all edits or none.
    /// </summary>
    /// <param name="fetched">A freshly fetched object. It is not saved.</param>
    /// <param name="request">The request.</param>
    /// <param name="allowUnchanged">Lets read-only members pass that equal the object's, as when it is sent back whole.</param>
    /// <exception cref="BadHttpRequestException">The header is missing or stale, or the body does not fit.</exception>
    public void ApplyTo(T fetched, HttpRequest request, bool allowUnchanged = false)
    {
        fetched.ExpectIfMatch(request);
        Apply(new(Class, fetched), allowUnchanged);
    }

    internal override JsonConverter NewConverter() =>
        new BodyConverter<EditBody<T>>(static (json, options) => new(json, options));
}
