using System.Collections.Immutable;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Generators.Rules;

/// <summary>Every rule of docs/diagnostics.md. Its messages stand with the code that checks it.</summary>
internal static partial class Descriptors
{
    // It has no initializer, since the parts of this class are initialized in no certain order.
    private static List<DiagnosticDescriptor>? _declared;

    public static readonly DiagnosticDescriptor NotPartial = Error(1, "The type must be partial");
    public static readonly DiagnosticDescriptor UnfitType = Error(2, "This kind of type is not supported");
    public static readonly DiagnosticDescriptor Constructor = Error(3, "A business class has no constructor");
    public static readonly DiagnosticDescriptor UnfitBase = Error(4, "The base class does not fit");
    public static readonly DiagnosticDescriptor NoFetch = Error(5, "The class needs [FetchSql]");
    public static readonly DiagnosticDescriptor NoKey = Error(6, "The fetch has no key");
    public static readonly DiagnosticDescriptor SpreadStatements = Error(7, "Statements stand on several parts");
    public static readonly DiagnosticDescriptor NameClash = Error(8, "A name clashes with a generated member");

    public static readonly DiagnosticDescriptor UnfitProperty = Error(10, "The property cannot be a field");
    public static readonly DiagnosticDescriptor UnsupportedType = Error(11, "The type cannot be sent or read");
    public static readonly DiagnosticDescriptor UnfitEnum = Error(12, "The enum cannot be stored as labels");
    public static readonly DiagnosticDescriptor SharedColumn = Error(13, "Two fields have one column");
    public static readonly DiagnosticDescriptor NoSetter = Error(14, "An updatable field needs a setter");
    public static readonly DiagnosticDescriptor NotUpdatable = Error(15, "A field with a setter must be updatable");
    public static readonly DiagnosticDescriptor UpdatableIdentity = Error(16, "A key or version cannot be updatable");
    public static readonly DiagnosticDescriptor NotStored = Error(17, "No statement stores an updatable field");
    public static readonly DiagnosticDescriptor UnfitVersion = Error(18, "The type cannot be a row version");

    public static readonly DiagnosticDescriptor UnknownParameter = Error(20, "A parameter names nothing");
    public static readonly DiagnosticDescriptor AmbiguousName = Error(21, "A name matches several things");
    public static readonly DiagnosticDescriptor ParameterInDo = Error(22, "A DO block takes no parameters");
    public static readonly DiagnosticDescriptor ForeignPlaceholder = Error(23, "Parameters are written @name");
    public static readonly DiagnosticDescriptor SeveralStatements = Error(24, "One string holds one statement");
    public static readonly DiagnosticDescriptor IncompleteSql = Error(25, "The SQL is missing or incomplete");
    public static readonly DiagnosticDescriptor TransactionControl = Error(26, "SQL may not control the transaction");
    public static readonly DiagnosticDescriptor ReadThatWrites = Error(27, "A fetch or a stream may not write");

    public static readonly DiagnosticDescriptor UncheckedWrite = Error(30, "A write is not checked");
    public static readonly DiagnosticDescriptor NothingChecked = Error(31, "No statement is checked");
    public static readonly DiagnosticDescriptor VersionNotReturned = Error(32, "A checked version never comes back");
    public static readonly DiagnosticDescriptor VersionCheckedTwice = Error(33, "Two writes check one version");
    public static readonly DiagnosticDescriptor Contradiction = Error(34, "A statement's options contradict");
    public static readonly DiagnosticDescriptor NothingToCheck = Error(35, "SelfChecked needs a version parameter");
    public static readonly DiagnosticDescriptor NeverRuns = Error(36, "OnlyWhenChanged needs an updatable field");

    public static readonly DiagnosticDescriptor UnknownColumn = Error(40, "A returned column is no field");
    public static readonly DiagnosticDescriptor MissingColumn = Error(41, "A field is missing from the result");
    public static readonly DiagnosticDescriptor NoResult = Error(42, "The statement returns no rows");

    public static readonly DiagnosticDescriptor UnfitMethod = Error(50, "The method's signature is not supported");
    public static readonly DiagnosticDescriptor UnusedArgument = Suppressible(51, "The SQL never uses an argument");

    public static readonly DiagnosticDescriptor UnknownIndex = Suppressible(60, "The index names no field");
    public static readonly DiagnosticDescriptor ReadOnlyIndex = Suppressible(61, "The indexed field is read-only");
    public static readonly DiagnosticDescriptor QuotedHole = Suppressible(62, "A hole is inside quotes or a comment");
    public static readonly DiagnosticDescriptor ParameterInQuery = Suppressible(63, "QueryAsync takes values as holes");
    public static readonly DiagnosticDescriptor StorageAccess = Error(64, "Only generated code uses a field's storage");

    public static ImmutableArray<DiagnosticDescriptor> All => [.. _declared!.OrderBy(static rule => rule.Id)];

    private static DiagnosticDescriptor Error(int number, string title) =>
        Declare(number, title, DiagnosticSeverity.Error, WellKnownDiagnosticTags.NotConfigurable);

    private static DiagnosticDescriptor Suppressible(int number, string title) =>
        Declare(number, title, DiagnosticSeverity.Error);

    private static DiagnosticDescriptor Warning(int number, string title) => Declare(number, title, DiagnosticSeverity.Warning);

    private static DiagnosticDescriptor Declare(int number, string title, DiagnosticSeverity severity, params string[] tags)
    {
        var descriptor = new DiagnosticDescriptor(
            $"BDB{number:000}", title, "{0}", "BusinessDb", severity, isEnabledByDefault: true, customTags: tags);
        (_declared ??= []).Add(descriptor);
        return descriptor;
    }
}
