using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

// SQL and declarations that run without an error, and do not do what they seem to.
internal static partial class Descriptors
{
    public static readonly DiagnosticDescriptor NoRowNamed = Suppressible(70, "A checked statement names no row");
    public static readonly DiagnosticDescriptor Misdirected = Warning(71, "A field is stored in another field's column");
    public static readonly DiagnosticDescriptor NeverFilled = Warning(72, "A property looks like a field, but is not partial");
    public static readonly DiagnosticDescriptor SortedByValue = Warning(73, "A value cannot name a column to sort by");
    public static readonly DiagnosticDescriptor CountedVersion = Warning(74, "A counted version can repeat");
    public static readonly DiagnosticDescriptor TooDeep = Error(75, "The SQL is nested too deeply");
    public static readonly DiagnosticDescriptor DroppedResult = Warning(76, "The result of TrySaveAsync is dropped");
}
