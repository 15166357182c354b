using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

// New objects, and objects with children.
internal static partial class Descriptors
{
    public static readonly DiagnosticDescriptor KeyNotGiven = Error(90, "The inserts do not give the key");
    public static readonly DiagnosticDescriptor UnfitInsert = Error(91, "The statement cannot insert a new object");
    public static readonly DiagnosticDescriptor OverwritingInsert = Warning(92, "An insert overwrites a row that exists");
    public static readonly DiagnosticDescriptor UnfitList = Error(93, "The property cannot be a list of children");
    public static readonly DiagnosticDescriptor UnfitParentKey = Error(94, "The parent's key is missing or does not fit");
    public static readonly DiagnosticDescriptor KeyIgnored = Error(95, "Children are found by their parent's key");
    public static readonly DiagnosticDescriptor ContainsItself = Error(96, "A class contains itself");
    public static readonly DiagnosticDescriptor UnguardedChildren = Error(97, "No version guards the children");
    public static readonly DiagnosticDescriptor ChildOnItsOwn = Error(98, "A child is saved through its root");
    public static readonly DiagnosticDescriptor PartOfDocument = Error(99, "A document cannot be read row by row");
}
