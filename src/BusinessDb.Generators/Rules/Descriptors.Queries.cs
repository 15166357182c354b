using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

internal static partial class Descriptors
{
    public static readonly DiagnosticDescriptor UnfitRow = Error(85, "A plain row cannot be constructed");
    public static readonly DiagnosticDescriptor ArrayInList = Warning(86, "IN does not look into an array");
}
