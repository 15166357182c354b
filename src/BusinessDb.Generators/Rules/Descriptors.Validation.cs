using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

internal static partial class Descriptors
{
    public static readonly DiagnosticDescriptor BlankConstraint = Error(65, "A constraint's name or message is empty");
}
