using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.SchemaRules;

// New objects.
internal static partial class SchemaDescriptors
{
    public static readonly DiagnosticDescriptor Unfilled = Error(140, "An insert leaves a NOT NULL column empty");
}
