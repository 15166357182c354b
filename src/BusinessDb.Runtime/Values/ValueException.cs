namespace BusinessDb.Values;

/// <summary>
/// A value does not fit. The caller knows whose value it is and makes it a <see cref="FieldMappingException"/>.
/// </summary>
internal sealed class ValueException(string problemAndFix) : Exception(problemAndFix)
{
    /// <summary>Tells a value that cannot be converted from a connection that fails.</summary>
    public static bool IsMisfit(Exception error) => error
        is ValueException or InvalidCastException or OverflowException or FormatException or ArgumentException
        or NotSupportedException or (InvalidOperationException and not ObjectDisposedException);

    public static FieldMappingException Unreadable(string subject, Type type, Cell cell, Exception cause) => new(
        $"{subject} cannot read the column \"{cell.Reader.GetName(cell.Ordinal)}\": {WhyUnreadable(type, cell, cause)}",
        cause is ValueException ? null : cause);

    public static FieldMappingException Unwritable(string subject, Exception cause) => new(
        $"{subject} cannot be sent: " +
        (cause is ValueException ? cause.Message : "the value is out of range for its TypeName. Use a wider type."));

    private static string WhyUnreadable(Type type, Cell cell, Exception cause)
    {
        var columnType = cell.Reader.GetDataTypeName(cell.Ordinal);
        var name = TypeNames.Of(type);
        return cause switch
        {
            ValueException => cause.Message,
            InvalidOperationException => $"{cause.Message} If the reader is yours, open it without SequentialAccess.",
            _ when cell.IsNull => $"it is NULL. Declare the type as {name}?, or use COALESCE in the SQL.",
            OverflowException => $"its value, of type {columnType}, does not fit {name}. Use a wider type, or round it.",
            _ when columnType is "-.-" or ".<unknown>" =>
                "its type was created after the pool was opened. Try again, and if that fails, cast it in the SQL.",
            _ => $"its type is {columnType}, and this value does not convert to {name}. " +
                "Change the C# type, or cast the column in the SQL.",
        };
    }
}
