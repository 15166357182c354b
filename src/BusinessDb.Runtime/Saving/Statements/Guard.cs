using System.Globalization;
using System.Text.RegularExpressions;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Objects;
using Npgsql;

namespace BusinessDb.Saving.Statements;

/// <summary>
/// Has the server enforce the rules of a save, so that it takes one round trip. Each checked statement is wrapped in a
/// query that raises an error unless it touched one row and gave it a new version. Plain SQL has no RAISE, and nothing
/// may have to be installed, so the error is a failed cast whose input is the message.
/// </summary>
internal static partial class Guard
{
    /// <summary>Whether the server can judge each of these statements of a write.</summary>
    public static bool Covers(ObjectWrite write, ReadOnlySpan<SaveStatement> statements)
    {
        foreach (var statement in statements)
        {
            if (!(statement.IsGuardable ??= IsGuardable(statement, write)))
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>Whether it is an update that returns its version alone, as most do.</summary>
    public static bool CanBeBrief(SaveStatement statement, ObjectWrite write) =>
        !write.IsDelete && statement is { IsUpsert: false, NeedsFullGuard: false, Versions: [_], Columns: [_] };

    /// <summary>
    /// A guard that costs the server a third as much, but cannot say why it failed. A second row fails the subquery. No row, or
    /// a version that has not moved, reaches the cast, which <c>concat</c> keeps from being evaluated by the planner.
    /// </summary>
    public static string WrapBriefly(StatementText text, SaveStatement statement, ObjectWrite write)
    {
        var (column, version) = (ColumnOf(statement.Versions[0], statement), ParameterOf(statement.Versions[0], text));
        return $"""
            WITH written AS ({text.Sql})
            SELECT coalesce(
                (SELECT nullif({column}, {version}) FROM written),
                CASE WHEN concat('{Message(statement, write)}')::integer IS NULL THEN {version} END) AS {column}
            """;
    }

    public static string Wrap(StatementText text, SaveStatement statement, ObjectWrite write)
    {
        var tests = write.IsDelete ? "" : string.Concat(statement.Versions.Select(version => TestOf(version, text, statement)));
        var returning = statement.Output is StatementOutput.None ? " RETURNING 1" : "";
        var one = statement.IsUpsert ? $"1 + length({Upsert.Wipe})" : "1";

        // LIMIT is evaluated before any row is, so no plan can skip it.
        return $"""
            WITH written AS ({text.Sql}{returning})
            SELECT * FROM written LIMIT (
                SELECT CASE WHEN count(*) = 1{tests} THEN {one}
                ELSE ('{Message(statement, write)}, rows: ' || count(*))::integer END FROM written)
            """;
    }

    /// <summary>
    /// If a guard raised the error, how many rows its statement touched. One means that a version stood still. For a brief
    /// guard it is always 0, the likeliest.
    /// </summary>
    public static long? RowsIn(PostgresException error, bool isBrief) => error.SqlState switch
    {
        PostgresErrorCodes.CardinalityViolation when isBrief => 0,
        PostgresErrorCodes.InvalidTextRepresentation when Raised().Match(error.MessageText) is { Success: true } match =>
            isBrief ? 0 : long.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture),
        _ => null,
    };

    /// <summary>
    /// Only the server knows of a rule on the target, and refuses such a write inside a <c>WITH</c> before it has done
    /// anything. The statement then goes unguarded from now on. So does a brief guard give way to the full one, if the
    /// version comes back as another type.
    /// </summary>
    public static bool GiveUpOn(SaveStatement statement, bool isBrief, PostgresException error)
    {
        switch (error.SqlState)
        {
            case PostgresErrorCodes.FeatureNotSupported when !error.IsStalePlan():
                statement.IsGuardable = false;
                return true;
            case PostgresErrorCodes.UndefinedFunction or PostgresErrorCodes.DatatypeMismatch when isBrief:
                statement.NeedsFullGuard = true;
                return true;
            default:
                return false;
        }
    }

    private static string Message(SaveStatement statement, ObjectWrite write) =>
        $"BusinessDb undid a write of {write.Target.Class.Name}, most likely because someone else changed the row first. " +
        $"The application is told. Statement {Array.IndexOf(write.Declared, statement) + 1}";

    // A store must return each of its own versions once, and no other, under a name that its text shows.
    private static bool IsGuardable(SaveStatement statement, ObjectWrite write) => statement switch
    {
        { IsPlainWrite: true, Kind: StatementKind.Unchecked, Output: StatementOutput.None } => true,
        { IsPlainWrite: true, Kind: StatementKind.Checked } => write.IsDelete || Array.TrueForAll(
            write.Target.Class.Versions,
            version => ColumnsOf(version, statement)?.Length == (statement.Versions.Contains(version) ? 1 : 0)),
        _ => false,
    };

    private static string[]? ColumnsOf(BusinessField version, SaveStatement statement) =>
        statement.Columns?.Where(column => FieldNames.Resemble(column, version.ColumnName)).ToArray();

    private static string ColumnOf(BusinessField version, SaveStatement statement) =>
        $"\"{ColumnsOf(version, statement)![0].Replace("\"", "\"\"")}\"";

    private static string ParameterOf(BusinessField version, StatementText text) =>
        $"${Array.IndexOf(text.Parameters, version) + 1}";

    // As text, since the column may be a cast of the version, which has no operator with the parameter.
    private static string TestOf(BusinessField version, StatementText text, SaveStatement statement)
    {
        var parameter = ParameterOf(version, text);
        return $" AND bool_and({ColumnOf(version, statement)}::text <> coalesce({parameter}::text, ''))"
            + (statement.IsUpsert ? $" AND ({parameter} IS NULL OR {Upsert.HasUpdated(statement)})" : "");
    }

    [GeneratedRegex(@"BusinessDb undid a write of .* Statement [0-9]+(?:, rows: ([0-9]+))?")]
    private static partial Regex Raised();
}
