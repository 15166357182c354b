using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>The rules that need a snapshot. Each has a section in docs/schema-checks.md.</summary>
internal static partial class SchemaDescriptors
{
    // It has no initializer, since the parts of this class are initialized in no certain order.
    private static List<DiagnosticDescriptor>? _declared;

    public static readonly DiagnosticDescriptor Rejected = Error(101, "PostgreSQL rejects the statement");
    public static readonly DiagnosticDescriptor MissingColumn = Error(102, "A field has no column");
    public static readonly DiagnosticDescriptor Unreadable = Error(103, "A C# type cannot read its column");
    public static readonly DiagnosticDescriptor Unstorable = Error(104, "A C# type cannot be stored in its target");
    public static readonly DiagnosticDescriptor LossyRoundTrip = Error(105, "A field loses data on its way back");
    public static readonly DiagnosticDescriptor SpareColumn = Error(106, "A returned column is no field");
    public static readonly DiagnosticDescriptor KeyNotReturned = Error(107, "A create does not return the key");
    public static readonly DiagnosticDescriptor Diverted = Error(108, "A trigger or rule takes over a checked write");
    public static readonly DiagnosticDescriptor ForeignVersion = Error(109, "The version is not the target's own");
    public static readonly DiagnosticDescriptor CanBeNull = Warning(110, "A column can be NULL, but its type cannot");
    public static readonly DiagnosticDescriptor NotInSnapshot = Warning(111, "The SQL has changed since the snapshot");
    public static readonly DiagnosticDescriptor UnreadableSnapshot = Error(112, "The snapshot cannot be read");
    public static readonly DiagnosticDescriptor UnfitResult = Error(113, "The result has too many columns");
    public static readonly DiagnosticDescriptor UnknownLabel =
        Warning(114, "A C# enum lacks one of its column's labels");

    // Only the tool reports these.
    public static readonly DiagnosticDescriptor OutOfDate = Error(120, "The snapshot is out of date");
    public static readonly DiagnosticDescriptor NotDescribed = Error(121, "A statement cannot be described");

    public static ImmutableArray<DiagnosticDescriptor> All => [.. _declared!.OrderBy(static rule => rule.Id)];

    private static DiagnosticDescriptor Error(int number, string title) =>
        Declare(number, title, DiagnosticSeverity.Error);

    private static DiagnosticDescriptor Warning(int number, string title) =>
        Declare(number, title, DiagnosticSeverity.Warning);

    private static DiagnosticDescriptor Suggestion(int number, string title) =>
        Declare(number, title, DiagnosticSeverity.Info);

    private static DiagnosticDescriptor Declare(int number, string title, DiagnosticSeverity severity)
    {
        (_declared ??= []).Add(
            new DiagnosticDescriptor($"BDB{number}", title, "{0}", "BusinessDb", severity, isEnabledByDefault: true));
        return _declared[_declared.Count - 1];
    }
}
