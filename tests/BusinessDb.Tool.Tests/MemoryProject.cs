using System.Reflection;
using BusinessDb.Generators;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Checking;
using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Connections;
using BusinessDb.Tool.Describing;
using BusinessDb.Tool.Projects;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Npgsql;

namespace BusinessDb.Tool.Tests;

/// <summary>C# sources that are described and built as a project's would be, without waiting for MSBuild.</summary>
internal sealed class MemoryProject(IEnumerable<string> sources, params MetadataReference[] references)
{
    public const string Usings = """
        global using System;
        global using System.Collections.Generic;
        global using System.ComponentModel.DataAnnotations.Schema;
        global using System.Threading.Tasks;
        global using BusinessDb;
        global using NpgsqlTypes;
        """;

    private readonly CSharpCompilation _compilation = CSharpCompilation.Create(
        $"Project{Guid.NewGuid():N}",
        sources.Select((source, index) => CSharpSyntaxTree.ParseText(source, path: $"File{index}.cs")),
        [.. Libraries.Own, .. references],
        new(
            OutputKind.DynamicallyLinkedLibrary,
            nullableContextOptions: NullableContextOptions.Enable,
            warningLevel: 9999));

    public CSharpCompilation Sources => _compilation;

    private Compilation Generated
    {
        get
        {
            if (field is null)
            {
                CSharpGeneratorDriver.Create(new BusinessObjectGenerator())
                    .RunGeneratorsAndUpdateCompilation(_compilation, out field, out var diagnostics);
                Assert.That(diagnostics, Is.Empty);
            }

            return field;
        }
    }

    public static Task<DescribingSession> OpenAsync(string connectionString) => DescribingSession.OpenAsync(
        new Database(new NpgsqlConnectionStringBuilder(connectionString) { Pooling = false }), CancellationToken.None);

    public async Task<string> SnapshotAsync(string connectionString) =>
        SnapshotWriter.Write((await SurveyAsync(connectionString)).Snapshot);

    public async Task<Survey> SurveyAsync(string connectionString)
    {
        await using var session = await OpenAsync(connectionString);
        using var terminal = new Terminal(TextWriter.Null, TextWriter.Null);
        return await Survey.TakeAsync([_compilation], session, terminal, CancellationToken.None);
    }

    /// <summary>The warnings and errors of a build with this snapshot, or with none.</summary>
    public async Task<Diagnostic[]> BuildAsync(string? snapshot, DiagnosticSeverity least = DiagnosticSeverity.Warning)
    {
        var options = new AnalyzerOptions(
            snapshot is null ? [] : [new SnapshotText($"/app/{Snapshot.FileName}", snapshot)]);
        var diagnostics = await Generated.WithAnalyzers([new DeclarationAnalyzer(), new SchemaAnalyzer()], options)
            .GetAllDiagnosticsAsync();
        var reported = diagnostics.Where(each => each.Severity >= least);
        return [.. reported.OrderBy(each => each.Location.SourceSpan)];
    }

    public byte[] Emit()
    {
        using var image = new MemoryStream();
        Assert.That(
            Generated.Emit(image).Diagnostics.Where(each => each.Severity == DiagnosticSeverity.Error), Is.Empty);
        return image.ToArray();
    }

    public Assembly Load() => Assembly.Load(Emit());
}
