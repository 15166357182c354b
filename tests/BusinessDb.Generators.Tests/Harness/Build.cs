using System.Collections.Immutable;
using System.Globalization;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;

namespace BusinessDb.Generators.Tests.Harness;

/// <summary>Compiles with the generator and the analyzers, and stops where the command-line compiler does.</summary>
internal sealed class Build
{
    private const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.ComponentModel.DataAnnotations.Schema;
        global using System.Threading;
        global using System.Threading.Tasks;
        global using BusinessDb;
        global using NpgsqlTypes;
        """;

    private static readonly CSharpParseOptions ParseOptions =
        new(LanguageVersion.CSharp14, DocumentationMode.Diagnose);

    private static readonly MetadataReference[] References =
    [
        .. ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")!).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) is "BusinessDb" or "Npgsql" or "Dapper"
                || Path.GetFileName(path).StartsWith("System.", StringComparison.Ordinal))
            .Select(path => MetadataReference.CreateFromFile(path)),
    ];

    public Build(params string[] sources)
        : this(Compile(sources))
    {
    }

    public Build(CSharpCompilation input)
    {
        var driver = NewDriver().RunGeneratorsAndUpdateCompilation(input, out var output, out var reported);
        Output = output;
        Generated = driver.GetRunResult().GeneratedTrees;

        // An error of a generator, or in a declaration, ends a real build before any analyzer is heard.
        var early = reported.Concat(output.GetParseDiagnostics()).Concat(output.GetDeclarationDiagnostics()).ToList();
        var all = early.Exists(diagnostic => diagnostic.Severity == DiagnosticSeverity.Error)
            ? early
            : reported.Concat(output.WithAnalyzers([new DeclarationAnalyzer(), new UsageAnalyzer()])
                .GetAllDiagnosticsAsync().GetAwaiter().GetResult());
        Diagnostics =
        [
            .. all.Where(diagnostic => diagnostic.Severity >= DiagnosticSeverity.Warning)
                .Where(diagnostic => diagnostic.Id != "CS1591" || IsInGeneratedCode(diagnostic))
                .Distinct()
                .OrderBy(diagnostic => diagnostic.Location.SourceSpan.Start),
        ];
    }

    public Compilation Output { get; }

    public ImmutableArray<SyntaxTree> Generated { get; }

    /// <summary>Every warning and error.</summary>
    public IReadOnlyList<Diagnostic> Diagnostics { get; }

    /// <summary>Ours, and whatever shows that the generator failed or wrote faulty code.</summary>
    public IEnumerable<Diagnostic> Ours => Diagnostics.Where(diagnostic =>
        !diagnostic.Id.StartsWith("CS", StringComparison.Ordinal)
        || diagnostic.Id == "CS8785"
        || IsInGeneratedCode(diagnostic));

    /// <summary>Each of <see cref="Ours"/> as "BDB001 at Patient", with the source text that it points at.</summary>
    public IEnumerable<string> Findings => Ours.Select(diagnostic =>
        diagnostic.Id.StartsWith("BDB", StringComparison.Ordinal)
            ? $"{diagnostic.Id} at {TextAt(diagnostic.Location)}"
            : diagnostic.ToString());

    public string Message => Ours.Single().GetMessage(CultureInfo.InvariantCulture);

    public string Code => string.Concat(Generated.Select(tree => tree.ToString()));

    public static CSharpCompilation Compile(params string[] sources) => CSharpCompilation.Create(
        "Example",
        sources.Append(Usings).Select((source, index) => Parse(source, $"File{index}.cs")),
        References,
        new CSharpCompilationOptions(
            OutputKind.DynamicallyLinkedLibrary,
            nullableContextOptions: NullableContextOptions.Enable,
            warningLevel: 9999,
            allowUnsafe: true,
            concurrentBuild: false));

    public static SyntaxTree Parse(string source, string path) =>
        CSharpSyntaxTree.ParseText(source, ParseOptions, path);

    public static GeneratorDriver NewDriver() => CSharpGeneratorDriver.Create(
        [new BusinessObjectGenerator().AsSourceGenerator()],
        parseOptions: ParseOptions,
        driverOptions: new GeneratorDriverOptions(default, trackIncrementalGeneratorSteps: true));

    /// <summary>The assembly, as a build with no analyzers gives it.</summary>
    public byte[] Emit()
    {
        using var image = new MemoryStream();
        Assert.That(Output.Emit(image).Diagnostics.Where(each => each.Severity == DiagnosticSeverity.Error), Is.Empty);
        return image.ToArray();
    }

    private static bool IsInGeneratedCode(Diagnostic diagnostic) =>
        diagnostic.Location.SourceTree?.FilePath.EndsWith(".g.cs", StringComparison.Ordinal) == true;

    private string TextAt(Location location) =>
        Output.SyntaxTrees.Single(tree => tree.FilePath == location.GetLineSpan().Path).GetText()
            .ToString(location.SourceSpan);
}
