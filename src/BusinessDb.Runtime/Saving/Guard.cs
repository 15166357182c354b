using System.Globalization;
using System.Text.RegularExpressions;
using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Objects;
using Npgsql;

namespace BusinessDb.Saving;

/// <summary>
/// Has the server enforce the rules of a save, so that it takes one round trip. Each checked statement is wrapped in a
/// query that raises an error unless it touched one row and gave it a new version. Plain SQL has no RAISE, and nothing
/// may have to be installed, so the error is a failed cast whose input is the message.
/// </summary>
internal static partial class Guard
{
    private const string Unguardable = "";

    public static bool CanGuard(Lease lease, ObjectWrite write)
    {
        if (!lease.Database.Settings.OneTripSaves || lease.IsInTransaction is not false || write.IsExpectationStale)
        {
            return false;
        }

        foreach (var statement in write.Statements)
        {
            if ((statement.GuardedSql ??= Wrap(statement, write)) is Unguardable)
            {
                return false;
            }
        }

        return true;
    }

    /// <summary>If a guard raised the error, what the save fails with unless the object proves to be stale.</summary>
    public static Exception? Explain(ObjectWrite write, PostgresException error)
    {
        if (error.SqlState is not PostgresErrorCodes.InvalidTextRepresentation
            || Raised().Match(error.MessageText) is not { Success: true } match)
        {
            return null;
        }

        var statement = write.Declared[int.Parse(match.Groups[1].ValueSpan, CultureInfo.InvariantCulture) - 1];
        var rows = long.Parse(match.Groups[2].ValueSpan, CultureInfo.InvariantCulture);
        write.Result.Count(statement, rows);
        return rows == 1 ? Refusals.StoodStill(write, statement.Versions[0]) : Refusals.Of(write);
    }

    /// <summary>
    /// Only the server knows of a rule on the target, and refuses such a write inside a <c>WITH</c> before it has done
    /// anything. The class then takes two trips from now on.
    /// </summary>
    public static bool GiveUpOn(ObjectWrite write, PostgresException error)
    {
        if (error.SqlState is not PostgresErrorCodes.FeatureNotSupported || error.IsStalePlan())
        {
            return false;
        }

        foreach (var statement in write.Statements)
        {
            statement.GuardedSql = Unguardable;
        }

        return true;
    }

    private static string Wrap(SaveStatement statement, ObjectWrite write)
    {
        if (statement is { IsPlainWrite: true, Kind: StatementKind.Unchecked, Output: StatementOutput.None })
        {
            return statement.Sql;
        }

        if (statement is not { IsPlainWrite: true, Kind: StatementKind.Checked }
            || (write.IsDelete ? "" : VersionTests(statement, write.Target.Class)) is not { } tests)
        {
            return Unguardable;
        }

        var returning = statement.Output is StatementOutput.None ? " RETURNING 1" : "";
        var message =
            $"BusinessDb undid a write of {write.Target.Class.Name}, most likely because someone else changed the row " +
            $"first. The application is told. Statement {Array.IndexOf(write.Declared, statement) + 1}, rows: ";

        // LIMIT is evaluated before any row is, so no plan can skip it.
        return $"""
            WITH written AS ({statement.Sql}{returning})
            SELECT * FROM written LIMIT (
                SELECT CASE WHEN count(*) = 1{tests} THEN 1
                ELSE ('{message}' || count(*))::integer END FROM written)
            """;
    }

    /// <summary>The conditions that each version has changed, or null unless the statement returns just its own.</summary>
    private static string? VersionTests(SaveStatement statement, BusinessClass owner)
    {
        var tests = "";
        foreach (var version in owner.Versions)
        {
            var columns = statement.Columns?.Where(column => FieldNames.Resemble(column, version.ColumnName)).ToArray();
            var isOwn = statement.Versions.Contains(version);
            if (columns?.Length != (isOwn ? 1 : 0))
            {
                return null;
            }

            if (isOwn)
            {
                // As text, since the column may be a cast of the version, which has no operator with the parameter.
                var parameter = Array.IndexOf(statement.Parameters, version) + 1;
                tests += $" AND bool_and(\"{columns[0].Replace("\"", "\"\"")}\"::text <> coalesce(${parameter}::text, ''))";
                tests += statement.IsUpsert ? $" AND (${parameter} IS NULL OR {Upsert.HasUpdated(statement)})" : "";
            }
        }

        return tests;
    }

    [GeneratedRegex(@"BusinessDb undid a write of .* Statement ([0-9]+), rows: ([0-9]+)")]
    private static partial Regex Raised();
}
