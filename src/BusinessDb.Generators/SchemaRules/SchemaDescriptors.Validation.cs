using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.SchemaRules;

internal static partial class SchemaDescriptors
{
    public static readonly DiagnosticDescriptor UnknownConstraint = Warning(145, "A message is for no constraint");
}
