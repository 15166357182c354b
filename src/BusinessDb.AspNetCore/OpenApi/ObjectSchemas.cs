using System.Text.Json.Serialization;
using BusinessDb.AspNetCore.Json;
using BusinessDb.Values.Users;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace BusinessDb.AspNetCore.OpenApi;

/// <summary>Describes a business object as it is sent: what is always there, what may be null and what is read-only.</summary>
internal sealed class ObjectSchemas : IOpenApiSchemaTransformer
{
    // Microsoft.AspNetCore.OpenApi marks with these what it will move to the components, and which use of that may be null.
    private const string ComponentId = "x-schema-id";
    private const string NullableUse = "x-is-nullable-property";

    public async Task TransformAsync(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancellationToken)
    {
        if (Blanks.Of<BusinessObject>(context.JsonTypeInfo.Type) is not { } blank || schema.Properties is not { } properties)
        {
            return;
        }

        var view = JsonView.Of(blank.Class, context.JsonTypeInfo.Options);
        foreach (var member in view.Members)
        {
            if (!properties.TryGetValue(member.Name, out var found) || found is not OpenApiSchema shown)
            {
                continue;
            }

            if (member.Field is { } field)
            {
                var value = await ColumnFormAsync(member, view, context, cancellationToken).ConfigureAwait(false);
                properties[member.Name] = shown = OwnSchema(value ?? shown, field.IsNullable);
            }
            else if (member.List is not null)
            {
                shown.Type = JsonSchemaType.Array;
            }

            shown.ReadOnly = !member.IsEditable && !IsComponent(shown);
            if (IsAlwaysWritten(member, view))
            {
                (schema.Required ??= new HashSet<string>()).Add(member.Name);
            }
        }
    }

    private static bool IsComponent(OpenApiSchema schema) =>
        schema.Metadata?.TryGetValue(ComponentId, out var id) is true && id is string { Length: > 0 };

    private static bool IsAlwaysWritten(JsonMember member, JsonView view) =>
        member.Contract is { Get: not null, ShouldSerialize: null }
        && view.Options.DefaultIgnoreCondition switch
        {
            JsonIgnoreCondition.Never => true,
            JsonIgnoreCondition.WhenWritingNull => !(member.Field?.IsNullable ?? member.Contract.IsGetNullable),
            _ => false,
        };

    /// <summary>A schema that is this field's alone. An enum's is shared, and so can say nothing of one field.</summary>
    private static OpenApiSchema OwnSchema(OpenApiSchema value, bool isNullable)
    {
        if (!IsComponent(value))
        {
            value.Type = isNullable ? value.Type | JsonSchemaType.Null : value.Type & ~JsonSchemaType.Null;
            return value;
        }

        value.Metadata!.Remove(NullableUse);
        value.Enum = value.Enum?.Where(label => label is not null).ToList();
        return isNullable
            ? new() { OneOf = [new OpenApiSchema { Type = JsonSchemaType.Null }, value] }
            : new() { AllOf = [value] };
    }

    /// <summary>
    /// What our converter writes for a typed id or another type of the user's, which the serializer cannot see.
    /// </summary>
    private static async Task<OpenApiSchema?> ColumnFormAsync(
        JsonMember member, JsonView view, OpenApiSchemaTransformerContext context, CancellationToken cancellation)
    {
        if (member.Field!.UserType is not { } user
            || (member.Contract.CustomConverter ?? view.Options.Converters.FirstOrDefault(each => each.CanConvert(user.Type)))
                is not UserTypeJsonConverter)
        {
            return null;
        }

        return await OfAsync(member.Field.ValueType, user).ConfigureAwait(false);

        async Task<OpenApiSchema> OfAsync(Type declared, IUserType? user)
        {
            var type = Nullable.GetUnderlyingType(declared) ?? declared;
            if (user is not null && user.Type != type)
            {
                var element = type.GetElementType()!;
                var items = await OfAsync(element, user).ConfigureAwait(false);
                var isNullable = Nullable.GetUnderlyingType(element) is not null;
                return new() { Type = JsonSchemaType.Array, Items = isNullable ? OwnSchema(items, isNullable) : items };
            }

            return user is { Json: null } && !HasOwnConverter(type)
                ? await OfAsync(user.ColumnType, user.Inner).ConfigureAwait(false)
                : view.Options.TryGetTypeInfo(type, out _)
                    ? await context.GetOrCreateSchemaAsync(type, null, cancellation).ConfigureAwait(false)
                    : new();
        }

        bool HasOwnConverter(Type type) => view.Options.Converters.FirstOrDefault(each => each.CanConvert(type)) is { } listed
            ? listed is not UserTypeJsonConverter
            : type.IsDefined(typeof(JsonConverterAttribute), inherit: false);
    }
}
