using BusinessDb.CompilerServices;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace BusinessDb.AspNetCore.OpenApi;

/// <summary>Describes a typed id outside a business object, where the options list our converter for it.</summary>
internal sealed class UserTypeSchemas : IOpenApiSchemaTransformer
{
    public async Task TransformAsync(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancellationToken)
    {
        var (declared, options) = (context.JsonTypeInfo.Type, context.JsonTypeInfo.Options);
        if (options.Converters.FirstOrDefault(each => each.CanConvert(declared)) is UserTypeJsonConverter
            && UserTypes.Find(Nullable.GetUnderlyingType(declared) ?? declared) is { } user
            && options.TryGetTypeInfo(user.ColumnType, out _))
        {
            var column = await context.GetOrCreateSchemaAsync(user.ColumnType, null, cancellationToken).ConfigureAwait(false);
            (schema.Type, schema.Format, schema.Pattern) = (column.Type, column.Format, column.Pattern);
            (schema.Items, schema.Enum) = (column.Items, column.Enum);
        }
    }
}
