using System.Text.Json;

namespace BusinessDb.Extensions.Live;

/// <summary>Reads what <see cref="ChangeTrigger"/>'s function sends.</summary>
internal static class ChangePayload
{
    public const int Version = 1;

    public static TableChange Parse(string payload)
    {
        using var document = JsonDocument.Parse(payload);
        var root = document.RootElement;
        if (root.GetProperty("v").GetInt32() != Version)
        {
            throw new FormatException($"The payload's version is not {Version}.");
        }

        var operation = root.GetProperty("op").GetString() switch
        {
            "INSERT" => TableOperation.Insert,
            "UPDATE" => TableOperation.Update,
            "DELETE" => TableOperation.Delete,
            "TRUNCATE" => TableOperation.Truncate,
            _ => throw new FormatException("The payload's operation is unknown."),
        };
        var key = root.TryGetProperty("key", out var parts)
            ? parts.EnumerateObject().ToDictionary(part => part.Name, part => part.Value.GetString())
            : null;
        return new(root.GetProperty("table").GetString()!, operation, key);
    }
}
