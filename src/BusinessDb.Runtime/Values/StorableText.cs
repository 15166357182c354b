using System.Buffers;
using System.Text;

namespace BusinessDb.Values;

/// <summary>
/// Finds the two things that a C# string can hold and a PostgreSQL one cannot. Left to the driver or the server, they
/// fail without the field's name.
/// </summary>
internal static class StorableText
{
    public const string HalfAPair =
        "it holds half of a surrogate pair, as after cutting an emoji in two. Cut between characters.";

    public static string? WhyNot(ReadOnlySpan<char> text) =>
        text.Contains('\0') ? "it holds a NUL character, which PostgreSQL does not store in text. Remove it, or use byte[]."
        : HasHalfAPair(text) ? HalfAPair
        : null;

    public static bool HasHalfAPair(ReadOnlySpan<char> text)
    {
        while (text.IndexOfAnyInRange('\uD800', '\uDFFF') is >= 0 and var surrogate)
        {
            if (Rune.DecodeFromUtf16(text[surrogate..], out _, out var length) is not OperationStatus.Done)
            {
                return true;
            }

            text = text[(surrogate + length)..];
        }

        return false;
    }
}
