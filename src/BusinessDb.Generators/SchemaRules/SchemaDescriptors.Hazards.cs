using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.SchemaRules;

// These wait for a snapshot of revision 2, so that a project with an older one builds as it did.
internal static partial class SchemaDescriptors
{
    public static readonly DiagnosticDescriptor NoUniqueKey = Warning(115, "A checked statement names no unique key");
    public static readonly DiagnosticDescriptor Misdirected = Warning(116, "A field is never stored where it is read");
    public static readonly DiagnosticDescriptor NeverFilled = Warning(117, "A fetched column's property is not partial");
    public static readonly DiagnosticDescriptor NotRefreshed =
        Suggestion(118, "The server changes a column that is not returned");
    public static readonly DiagnosticDescriptor CountedVersion = Warning(119, "A trigger counts the version");
    public static readonly DiagnosticDescriptor ComparedAsText = Warning(122, "A column is compared as plain text");
    public static readonly DiagnosticDescriptor Shifted = Warning(123, "A time can shift by the session's time zone");
}
