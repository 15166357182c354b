using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb.AspNetCore.Json;
using BusinessDb.CompilerServices;
using BusinessDb.Extensions.Web;
using Microsoft.AspNetCore.Http;

namespace BusinessDb.AspNetCore;

/// <summary>
/// A request body that makes a new object or document. It has what <c>New</c> takes, and may also name members that have a
/// public setter, and lists of children.
/// </summary>
/// <typeparam name="T">A class with <c>[InsertSql]</c>.</typeparam>
[JsonConverter(typeof(RequestBodyConverter))]
public sealed class NewBody<T> : RequestBody
    where T : BusinessObject, IBusinessObject<T>
{
    private readonly Dictionary<BusinessField, object?> _given = [];

    private NewBody(JsonElement json, JsonSerializerOptions options)
        : base(json, options)
    {
    }

    internal override BusinessClass Class => T.Class;

    internal override bool MakesNew => true;

    /// <summary>
    /// Gives a field its value on the server, as the tenant or an id from the route. The client then cannot set it.
    /// </summary>
    /// <param name="field">A field that <c>New</c> takes, or an updatable one.</param>
    /// <param name="value">Its value.</param>
    /// <returns>This body.</returns>
    public NewBody<T> With<TValue>(BusinessField<T, TValue> field, TValue value)
    {
        ArgumentNullException.ThrowIfNull(field);
        _given[field] = field.IsUpdatable || Class.NewParameters.Contains(field)
            ? value
            : throw new ArgumentException($"{field.QualifiedName} is neither taken by New nor updatable.", nameof(field));
        return this;
    }

    /// <summary>Makes the object, with its children. It is not saved.</summary>
    /// <exception cref="BadHttpRequestException">The body does not fit.</exception>
    public T ToObject()
    {
        var edit = Class.CanInsert
            ? new JsonEdit(Class, target: null)
            : throw new InvalidOperationException($"A body cannot make a {Class.Name}, which has no [InsertSql]. Give it one.");
        foreach (var (field, value) in _given)
        {
            edit.Values[field] = value;
        }

        return (T)Apply(edit, allowUnchanged: false);
    }

    internal override JsonConverter NewConverter() => new BodyConverter<NewBody<T>>(static (json, options) => new(json, options));
}
