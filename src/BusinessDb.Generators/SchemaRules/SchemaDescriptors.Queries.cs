using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.SchemaRules;

internal static partial class SchemaDescriptors
{
    public static readonly DiagnosticDescriptor OpenStatement =
        Declare(135, "A fragment keeps a statement from being checked", DiagnosticSeverity.Info);
}
