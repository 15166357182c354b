using System.Data;
using System.Globalization;
using System.Text.RegularExpressions;
using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.Connections;
using BusinessDb.Tool.ParseTrees;
using BusinessDb.Tool.Tracing;
using BusinessDb.Values;
using Npgsql;

namespace BusinessDb.Tool.Describing;

/// <summary>
/// Has PostgreSQL parse statements, in a read-only transaction that is never committed. A statement is not bound, so it
/// is neither planned nor run.
/// </summary>
internal sealed partial class DescribingSession : IAsyncDisposable
{
    /// <summary>
    /// Why nothing is known of a column where a proxy drops notices, or a later server words them anew.
    /// </summary>
    public const string NoTree = "the server sent no parse tree that this version can read";

    // With these settings, which any user may change, the server sends the parse tree as a notice. A temporary view
    // or function would give one too, but needs a right to create it, fires event triggers and fails on a replica.
    private const string AskForTrees = """
        SAVEPOINT describing;
        SET LOCAL client_min_messages = log; SET LOCAL debug_pretty_print = off; SET LOCAL debug_print_parse = on
        """;

    private const string StopAsking = "ROLLBACK TO describing; RELEASE describing";

    private string? _lastTree;

    private DescribingSession(NpgsqlConnection connection)
    {
        (Connection, Catalog) = (connection, new SchemaCatalog(connection));
        connection.Notice += (_, sent) =>
            _lastTree = sent.Notice.MessageText == "parse tree:" ? sent.Notice.Detail : _lastTree;
    }

    public NpgsqlConnection Connection { get; }

    public SchemaCatalog Catalog { get; }

    /// <summary>
    /// How many statements were accepted without a tree, so that only their result's types are known.
    /// </summary>
    public int Untraced { get; private set; }

    public static async Task<DescribingSession> OpenAsync(Database database, CancellationToken cancellationToken)
    {
        var settings = database.Settings;
        settings.MaxAutoPrepare = 0;

        // The tree is a notice's detail, which Npgsql would withhold. No row is read, so no detail can hold one.
        settings.IncludeErrorDetail = true;
        var session = new DescribingSession(await new Database(settings).OpenAsync(cancellationToken));

        // Parsing waits for a migration's locks, which must not look like a tool that hangs.
        await session.RunAsync(
            "BEGIN READ ONLY; SET LOCAL lock_timeout = '10s'; " +
            "SET LOCAL jit = off; SET LOCAL quote_all_identifiers = off",
            cancellationToken);
        return session;
    }

    /// <summary>Describes a statement, and gives its parse tree if it has one that can be traced.</summary>
    public async Task<(Description Description, QueryScope? Query)> TraceAsync(
        Request request, CancellationToken cancellationToken)
    {
        var parsed = await ParseAsync(request.Sql, Choose(request, static types => types[0]), cancellationToken);
        if (parsed.Rejection is not null && request.Parameters.Any(type => type.Contains(Request.Or)))
        {
            var other = await ParseAsync(request.Sql, Choose(request, static types => types[^1]), cancellationToken);
            parsed = other.Rejection is null ? other : parsed;
        }

        Untraced += parsed is { Tree: null, Rejection: null } ? 1 : 0;

        // A utility statement, such as CALL, has a tree that holds nothing to trace.
        var scope = parsed.Tree is { } tree && !tree.Has("utilityStmt") ? new QueryScope(tree, Catalog) : null;
        var untraced = ColumnTrace.Unknown(
            parsed.Tree is null ? NoTree : "a procedure or a utility statement returns it");
        var description = new Description(request)
        {
            Rejection = parsed.Rejection,
            Columns =
                [.. parsed.Columns.Select((column, index) => Describe(column, scope?.Output(index + 1) ?? untraced))],
            Target = scope is null ? null : WriteTracer.Target(scope),
            Stores = scope is null ? [] : [.. WriteTracer.Stores(scope)],
            Hazards = scope is null ? [] : [.. HazardTracer.Trace(scope)],
        };
        return (description, scope);
    }

    /// <summary>Puts descriptions together with the enums that this session has met.</summary>
    public Snapshot NewSnapshot(IEnumerable<Description> descriptions)
    {
        var snapshot = new Snapshot();
        foreach (var description in descriptions)
        {
            snapshot.Add(description);
        }

        foreach (var (name, labels) in Catalog.Enums)
        {
            snapshot.Enums[name] = labels;
        }

        return snapshot;
    }

    public ValueTask DisposeAsync() => Connection.DisposeAsync();

    private static IEnumerable<string> Choose(Request request, Func<string[], string> choose) =>
        request.Parameters.Select(type => choose(type.Split(Request.Or)));

    // These classes of SQLSTATE tell of the server's state, not of the statement.
    private static bool IsAboutStatement(PostgresException error) =>
        error.SqlState[..2] is not ("08" or "25" or "40" or "53" or "57" or "58" or "XX")
        && error.SqlState != PostgresErrorCodes.LockNotAvailable;

    [GeneratedRegex(@"\((\d+)(?:, ?(\d+))?\)")]
    private static partial Regex Facets();

    private async Task<Parsed> ParseAsync(string sql, IEnumerable<string> types, CancellationToken cancellationToken)
    {
        await RunAsync(AskForTrees, cancellationToken);
        _lastTree = null;
        Parsed parsed;
        try
        {
            await using var batch = new NpgsqlBatch(Connection) { BatchCommands = { new NpgsqlBatchCommand(sql) } };
            batch.BatchCommands[0].Parameters.AddRange(types.Select(type => new SqlType(type).Null()).ToArray());
            await using var reader = await batch.ExecuteReaderAsync(CommandBehavior.SchemaOnly, cancellationToken);
            parsed = new Parsed(
                [
                    .. Enumerable.Range(0, reader.FieldCount)
                        .Select(i => new Field(reader.GetName(i), reader.GetDataTypeOID(i), reader.GetDataTypeName(i))),
                ],
                _lastTree is null ? null : NodeReader.Read(_lastTree));
        }
        catch (PostgresException error) when (IsAboutStatement(error))
        {
            parsed = new Parsed([], null, new Rejection(error.SqlState, error.MessageText, error.Hint, error.Position));
        }
        catch (Exception error) when (error is NotSupportedException or InvalidCastException or ArgumentException)
        {
            // Npgsql looks the parameters' types up before the server sees the statement.
            var hint = "Check the TypeName of each field that the statement uses.";
            parsed = new Parsed([], null, new Rejection(PostgresErrorCodes.UndefinedObject, error.Message, hint, 0));
        }

        await RunAsync(StopAsking, cancellationToken);
        return parsed;
    }

    private ResultColumn Describe(Field field, ColumnTrace trace)
    {
        // Npgsql shows a column's type modifier only as part of the type's name.
        var type = Catalog.Type(field.TypeOid);
        var modifier = Facets().Match(field.TypeName) is { Success: true, Groups: var numbers }
            ? (type.Element == 0 ? type : Catalog.Type(type.Element)).ModifierOf(Number(numbers[1]), Number(numbers[2]))
            : -1;
        return new ResultColumn(field.Name, Catalog.TypeName(field.TypeOid, modifier), trace.Nullability)
        {
            Why = trace.Why,
            Table = trace.Origin?.Use.Table.WholeName,
            Column = trace.Origin?.Column.Name,
        };

        static int Number(Group digits) => digits.Success ? int.Parse(digits.Value, CultureInfo.InvariantCulture) : 0;
    }

    private async Task RunAsync(string sql, CancellationToken cancellationToken)
    {
        await using var command = new NpgsqlCommand(sql, Connection);
        await command.ExecuteNonQueryAsync(cancellationToken);
    }

    private sealed record Field(string Name, uint TypeOid, string TypeName);

    private sealed record Parsed(Field[] Columns, Node? Tree, Rejection? Rejection = null);
}
