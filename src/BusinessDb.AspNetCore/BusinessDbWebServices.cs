using BusinessDb.AspNetCore.Http;
using BusinessDb.AspNetCore.OpenApi;
using Microsoft.AspNetCore.OpenApi;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>Registers what a web API needs of BusinessDb beside the database.</summary>
public static class BusinessDbWebServices
{
    /// <summary>
    /// Has <c>UseExceptionHandler</c> answer BusinessDb's exceptions with problem details, and <c>AddOpenApi</c> describe
    /// business objects and their request bodies. An exception handler that was added before this one is asked first.
    /// </summary>
    /// <param name="services">The container.</param>
    public static IServiceCollection AddBusinessDbWeb(this IServiceCollection services) => services
        .AddProblemDetails()
        .AddExceptionHandler<Problems>()
        .ConfigureAll<OpenApiOptions>(openApi => openApi
            .AddSchemaTransformer(new UserTypeSchemas())
            .AddSchemaTransformer(new ObjectSchemas())
            .AddSchemaTransformer(new BodySchemas())
            .AddOperationTransformer(new VersionHeaders()));
}
