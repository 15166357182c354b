using System.Globalization;
using Microsoft.OpenApi;

namespace Invoicing.Hosting;

/// <summary>Two headers stand in for a login. A real service takes both values from the authenticated user.</summary>
internal static class Caller
{
    private const string Tenant = "X-Tenant";
    private const string User = "X-User";

    public static (string, string)[] SettingsOf(HttpRequest request)
    {
        var (tenant, user) = (request.Headers[Tenant].ToString(), request.Headers[User].ToString());
        return int.TryParse(tenant, NumberStyles.None, CultureInfo.InvariantCulture, out _) && user != ""
            ? [("app.tenant", tenant), ("app.user", user), ("role", "billing_clerk")]
            : throw new Refusal(StatusCodes.Status400BadRequest, $"Send a number as {Tenant} and your name as {User}.");
    }

    public static Task DescribeAsync(OpenApiOperation operation)
    {
        operation.Parameters =
            [.. operation.Parameters ?? [], Header(Tenant, JsonSchemaType.Integer), Header(User, JsonSchemaType.String)];
        return Task.CompletedTask;
    }

    private static OpenApiParameter Header(string name, JsonSchemaType type) =>
        new() { Name = name, In = ParameterLocation.Header, Required = true, Schema = new OpenApiSchema { Type = type } };
}
