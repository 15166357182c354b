using System.Text.Json;
using System.Text.Json.Nodes;
using Npgsql;

namespace BusinessDb.Tool.Tests.Scaffolding;

/// <summary>Scaffolds every view of a real database, and uses the classes on its demo data.</summary>
internal sealed class GnumedTests
{
    // The columns that GNUmed's audit trigger sets on each update, as it copies the old row to audit.log_*.
    private const string AuditColumns = "'{row_version,modified_when,modified_by}'::text[]";

    private GnumedClone? _clone;
    private Scaffolded _scaffolded = null!;
    private Dictionary<string, LoadedClass> _classes = null!;
    private string[] _views = null!;

    [OneTimeSetUp]
    public async Task ScaffoldAsync()
    {
        _clone = await GnumedClone.CreateAsync();
        _views = (string[])(await Sql.ScalarAsync(_clone.ConnectionString, """
            SELECT array_agg(format('%I.%I', schemaname, viewname) ORDER BY schemaname, viewname) FROM pg_views
            WHERE schemaname NOT IN ('pg_catalog', 'information_schema')
            """))!;
        _scaffolded = await Scaffolded.FromAsync(_clone.ConnectionString, _views);
        _classes = await _scaffolded.BuildAsync(_clone.ConnectionString);
    }

    [OneTimeTearDown]
    public async Task DropAsync() => await (_clone?.DisposeAsync() ?? default);

    [Test]
    public void Each_view_compiles_with_no_warning() =>
        Assert.That((_views.Length, _classes.Count, _classes.Values.Count(each => each.IsPlainRow)), Is.EqualTo((125, 125, 24)));

    [Test]
    public async Task Every_row_reads_and_a_key_that_was_found_is_its_own()
    {
        await using var connection = await Sql.OpenAsync(_clone!.ConnectionString + ";Options=-c jit=off");
        var count = 0;
        foreach (var scaffolded in _classes.Values)
        {
            if (scaffolded.IsPlainRow)
            {
                count += (await scaffolded.ReadPlainRowsAsync(BusinessDatabase.From(connection))).Count;
                continue;
            }

            var rows = await scaffolded.ReadAsync(connection);
            count += rows.Count;
            if (rows is [.., var last])
            {
                var keys = rows.Select(row => JsonSerializer.Serialize(scaffolded.KeyOf(row))).ToHashSet();
                Assert.That(keys, Has.Count.EqualTo(rows.Count), scaffolded.Name);
                var fetched = await scaffolded.FetchAsync(BusinessDatabase.From(connection), scaffolded.KeyOf(last));
                Assert.That(scaffolded.KeyOf(fetched), Is.EqualTo(scaffolded.KeyOf(last)));
            }
        }

        Assert.That(count, Is.EqualTo(96968));
    }

    [Test]
    public async Task A_save_changes_one_value_and_a_stale_save_is_refused()
    {
        await using var connection = await Sql.OpenAsync(_clone!.ConnectionString);
        var (writable, saved) = (_classes.Values.Where(each => each.IsWritable).ToList(), 0);
        using var all = Assert.EnterMultipleScope();
        foreach (var scaffolded in writable)
        {
            // GNUmed's constraints and triggers refuse many an arbitrary edit, so the first that they accept is used.
            var rows = await scaffolded.ReadAsync(connection);
            var edits = rows.Take(10).SelectMany(row => row.GetUpdatableFields()
                .Where(
                    field => field.ColumnName is not ("pk_audit" or "row_version" or "modified_when" or "modified_by"))
                .Select(field => (Key: scaffolded.KeyOf(row), Field: field.Name, Value: Edited(row, field.Name)))
                .Where(edit => edit.Value is not null)
                .OrderBy(edit => edit.Value is not string));
            string[]? changes = null;
            foreach (var (key, field, value) in edits.TakeWhile(_ => changes is null))
            {
                changes = await TrySaveAsync(connection, scaffolded, key, field, value!);
            }

            if (rows.Count > 0)
            {
                Assert.That(changes, Has.Length.EqualTo(1), scaffolded.Name);
                saved++;
            }
        }

        Assert.That((writable.Count, saved), Is.EqualTo((95, 74)));
    }

    private static object? Edited(BusinessObject row, string field) => row[field] switch
    {
        string text => text + "x",
        null when row.GetType().GetProperty(field)!.PropertyType == typeof(string) => "x",
        bool flag => !flag,
        int number => number + 1,
        decimal number => number + 1,
        DateTimeOffset time => time.AddSeconds(-1),
        _ => null,
    };

    /// <summary>Saves an edit and rolls it back. Gives the changed values, or null if GNUmed refused it.</summary>
    private static async Task<string[]?> TrySaveAsync(
        NpgsqlConnection connection, LoadedClass scaffolded, object?[] key, string field, object value)
    {
        const string Writes = """
            SELECT format('%I.%I %s', schemaname, relname, n_tup_ins + n_tup_upd + n_tup_del)
            FROM pg_stat_xact_user_tables
            WHERE NOT (schemaname = 'audit' AND relname LIKE 'log\_%')
            """;
        await using var transaction = await connection.BeginTransactionAsync();
        var db = BusinessDatabase.From(transaction);
        var (mine, stale) = (await scaffolded.FetchAsync(db, key), await scaffolded.FetchAsync(db, key));
        var writesBefore = await ListAsync(connection, Writes);
        (mine[field], stale[field]) = (value, value);
        try
        {
            await LoadedClass.SaveAsync(mine, db);
        }
        catch (PostgresException refusal) when (refusal.SqlState[..2] is "22" or "23" or "P0")
        {
            return null;
        }
        catch (UnexpectedRowCountException absent) when (absent.Message.Contains("its version is NULL", StringComparison.Ordinal))
        {
            return null;
        }

        // A trigger of ref.atc answers each update with the old row, and the object must then show that.
        Assert.That((await scaffolded.FetchAsync(db, key))[field], Is.EqualTo(mine[field]), $"{scaffolded.Name}.{field}");
        if (!value.Equals(mine[field]))
        {
            return null;
        }

        await Assert.ThatAsync(
            () => LoadedClass.SaveAsync(stale, db), Throws.TypeOf<ConcurrencyConflictException>(), scaffolded.Name);

        var rows = string.Join(" UNION ALL ", (await ListAsync(connection, Writes)).Except(writesBefore)
            .Select(line => $"SELECT (to_jsonb(t) - {AuditColumns})::text FROM ONLY {line.Split(' ')[0]} t"));
        var after = await ListAsync(connection, rows);
        await transaction.RollbackAsync();
        var before = await ListAsync(connection, rows);
        return (before.Except(after).ToArray(), after.Except(before).ToArray()) switch
        {
            ([var old], [var now]) => [.. Values(now).Except(Values(old))],
            var (old, now) => [.. old, .. now, "other rows"],
        };

        static IEnumerable<string> Values(string row) => JsonNode.Parse(row)!.AsObject().Select(pair => $"{pair}");
    }

    private static async Task<List<string>> ListAsync(NpgsqlConnection connection, string sql)
    {
        await using var command = new NpgsqlCommand(sql, connection);
        await using var reader = await command.ExecuteReaderAsync();
        var texts = new List<string>();
        while (await reader.ReadAsync())
        {
            texts.Add(reader.GetString(0));
        }

        return texts;
    }
}
