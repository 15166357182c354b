using System.Runtime.CompilerServices;
using System.Text;

namespace BusinessDb.Extensions.Live;

/// <summary>Puts names into statements that take no parameters.</summary>
internal static class SqlNames
{
    public const int MaxBytes = 63;

    /// <summary>Refuses a name that PostgreSQL would cut short, and so take for another.</summary>
    public static void Check(
        string name, int maxBytes = MaxBytes, [CallerArgumentExpression(nameof(name))] string? argument = null)
    {
        ArgumentException.ThrowIfNullOrEmpty(name, argument);
        if (name.Contains('\0') || Encoding.UTF8.GetByteCount(name) > maxBytes)
        {
            throw new ArgumentException($"Use a name of at most {maxBytes} bytes, with no NUL in it.", argument);
        }
    }

    public static string Identifier(string name) => $"\"{name.Replace("\"", "\"\"")}\"";

    // The E form means the same whatever standard_conforming_strings says.
    public static string Literal(string text) =>
        $"{(text.Contains('\\') ? "E" : "")}'{text.Replace("\\", "\\\\").Replace("'", "''")}'";
}
