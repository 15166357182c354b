using Microsoft.AspNetCore.Http;

namespace BusinessDb.AspNetCore.Http;

/// <summary>A request that is turned down. All of it is for the client, so it names no class, column or value.</summary>
internal sealed class Refusal(int status, string detail, IDictionary<string, string[]>? errors = null)
    : BadHttpRequestException(detail, status)
{
    /// <summary>The messages by path, in the JSON's own names.</summary>
    public IDictionary<string, string[]>? Errors => errors;

    public static Refusal Gone() => new(StatusCodes.Status404NotFound, "It does not exist, or has been deleted.");

    public static Refusal Conflict() =>
        new(StatusCodes.Status409Conflict, "Someone else has just changed something that this needs. Nothing was saved.");

    public static Refusal Stale(string detail = "Someone else has changed it. Nothing was saved. Fetch it again.") =>
        new(StatusCodes.Status412PreconditionFailed, detail);

    public static Refusal NoVersion(string detail) => new(StatusCodes.Status428PreconditionRequired, detail);

    public static Refusal Invalid(IEnumerable<(string Path, string Message)> errors)
    {
        var byPath = errors.GroupBy(error => error.Path, error => error.Message)
            .ToDictionary(messages => messages.Key, messages => messages.Distinct().ToArray());
        return new(StatusCodes.Status400BadRequest, byPath.Values.First()[0], byPath);
    }
}
