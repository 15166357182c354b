using System.Text.Json;

namespace BusinessDb.Extensions.Web;

/// <summary>Something in a client's JSON that cannot be applied. Neither of its texts holds a value.</summary>
/// <param name="Path">Such as <c>lines[2].cents</c>. It is empty for the whole.</param>
/// <param name="Reason">For the client. It uses only names that the client has sent or can see.</param>
/// <param name="Detail">For the programmer.</param>
internal sealed record JsonMistake(string Path, string Reason, string Detail)
{
    private const string ReasonKey = "BusinessDb.Reason";

    /// <summary>It is no fault of the JSON, but of a request that names no version.</summary>
    public bool LacksVersion { get; init; }

    /// <summary>Null for an exception that does not come from a client's edits.</summary>
    public static string? ReasonOf(JsonException error) => error.Data[ReasonKey] as string;

    public JsonException ToException() =>
        new(Detail, Path.Length == 0 ? null : $"$.{Path}", lineNumber: null, bytePositionInLine: null)
        {
            Data = { [ReasonKey] = Reason },
        };
}
