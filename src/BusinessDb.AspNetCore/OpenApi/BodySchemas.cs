using System.Collections.Immutable;
using BusinessDb.AspNetCore.Json;
using BusinessDb.CompilerServices;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.OpenApi;

namespace BusinessDb.AspNetCore.OpenApi;

/// <summary>Describes a request body: those members of its object that a client may set.</summary>
internal sealed class BodySchemas : IOpenApiSchemaTransformer
{
    public async Task TransformAsync(
        OpenApiSchema schema, OpenApiSchemaTransformerContext context, CancellationToken cancellationToken)
    {
        if (Blanks.Of<RequestBody>(context.JsonTypeInfo.Type) is { } body)
        {
            await DescribeAsync(schema, body.Class, []).ConfigureAwait(false);
        }

        async Task DescribeAsync(OpenApiSchema target, BusinessClass owner, ImmutableList<BusinessClass> parents)
        {
            target.Type = JsonSchemaType.Object;

            // The children of a tree are of their parent's class, and would have no end.
            if (parents.Count(parent => parent == owner) > 1)
            {
                return;
            }

            // Among edited children, one with its key is an edit and one without is new.
            var isChild = !parents.IsEmpty;
            var taken = body.MakesNew || isChild ? owner.NewParameters : [];
            var whole = await context.GetOrCreateSchemaAsync(owner.Type, null, cancellationToken).ConfigureAwait(false);
            target.Properties = new Dictionary<string, IOpenApiSchema>();
            foreach (var member in JsonView.Of(owner, context.JsonTypeInfo.Options).Members)
            {
                var isKey =
                    isChild && !body.MakesNew && member.Field is { IsParentKey: false } && owner.Key.Contains(member.Field);
                if (member.List is { IsHidden: false } list)
                {
                    var items = new OpenApiSchema();
                    await DescribeAsync(items, list.Child, parents.Add(owner)).ConfigureAwait(false);
                    target.Properties[member.Name] = new OpenApiSchema { Type = JsonSchemaType.Array, Items = items };
                }
                else if ((member.IsEditable || isKey || taken.Contains(member.Field))
                    && whole.Properties?.TryGetValue(member.Name, out var found) is true && found is OpenApiSchema value)
                {
                    value.ReadOnly = false;
                    target.Properties[member.Name] = value;
                }

                if (body.MakesNew && member.Field is { IsNullable: false } && taken.Contains(member.Field))
                {
                    (target.Required ??= new HashSet<string>()).Add(member.Name);
                }
            }
        }
    }
}
