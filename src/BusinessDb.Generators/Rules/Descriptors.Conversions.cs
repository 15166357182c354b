using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

internal static partial class Descriptors
{
    public static readonly DiagnosticDescriptor UnfitConverter = Error(80, "The converter does not fit");
    public static readonly DiagnosticDescriptor UnfitJsonColumn = Error(81, "The JSON column is misdeclared");
    public static readonly DiagnosticDescriptor IdleConverter = Warning(82, "An assembly's converter has no effect");
}
