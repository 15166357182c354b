using BusinessDb.AspNetCore.Http;
using BusinessDb.AspNetCore.Json;
using Microsoft.AspNetCore.Mvc.Controllers;
using Microsoft.AspNetCore.OpenApi;
using Microsoft.AspNetCore.Routing;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Net.Http.Headers;
using Microsoft.OpenApi;

namespace BusinessDb.AspNetCore.OpenApi;

/// <summary>Describes the <c>ETag</c> that an operation sends, and the <c>If-Match</c> that its edits need.</summary>
internal sealed class VersionHeaders : IOpenApiOperationTransformer
{
    public Task TransformAsync(
        OpenApiOperation operation, OpenApiOperationTransformerContext context, CancellationToken cancellationToken)
    {
        var api = context.Description;
        var responses = operation.Responses ??= [];
        foreach (var type in IsUnderETags(context) ? api.SupportedResponseTypes : [])
        {
            if (typeof(BusinessObject).IsAssignableFrom(type.Type)
                && responses.GetValueOrDefault($"{type.StatusCode}") is OpenApiResponse response)
            {
                (response.Headers ??= new Dictionary<string, IOpenApiHeader>()).TryAdd(
                    HeaderNames.ETag,
                    new OpenApiHeader { Description = "The version, for If-Match.", Schema = Text() });
            }
        }

        if (api.ParameterDescriptions.Any(parameter => Blanks.Of<RequestBody>(parameter.Type) is { MakesNew: false }))
        {
            var parameters = operation.Parameters ??= [];
            if (!parameters.Any(each => HeaderNames.IfMatch.Equals(each.Name, StringComparison.OrdinalIgnoreCase)))
            {
                parameters.Add(new OpenApiParameter
                {
                    Name = HeaderNames.IfMatch,
                    In = ParameterLocation.Header,
                    Required = true,
                    Description = "The ETag that you last saw.",
                    Schema = Text(),
                });
            }

            responses.TryAdd("412", new OpenApiResponse { Description = "Someone else has changed it." });
            responses.TryAdd("428", new OpenApiResponse { Description = "If-Match is missing." });
        }

        return Task.CompletedTask;
    }

    // What MapControllers adds to an action shows on its endpoint alone.
    private static bool IsUnderETags(OpenApiOperationTransformerContext context) =>
        context.Description.ActionDescriptor is ControllerActionDescriptor action
            ? context.ApplicationServices.GetRequiredService<EndpointDataSource>().Endpoints.Any(endpoint =>
                endpoint.Metadata.GetMetadata<ControllerActionDescriptor>()?.Id == action.Id
                && endpoint.Metadata.Contains(SendsETags.Instance))
            : context.Description.ActionDescriptor.EndpointMetadata.Contains(SendsETags.Instance);

    private static OpenApiSchema Text() => new() { Type = JsonSchemaType.String };
}
