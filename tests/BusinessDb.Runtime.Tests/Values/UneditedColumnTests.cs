using System.ComponentModel.DataAnnotations.Schema;
using System.Net;
using System.Text.Json.Nodes;
using BusinessDb.Runtime.Tests.UserTypes;
using CsCheck;
using Dapper;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Values;

/// <summary>
/// Row 1 of each table holds values that would not survive a trip through C#, or only just. Row 2 holds others, for the edits.
/// </summary>
public sealed partial class UneditedColumnTests() : DatabaseTest($$"""
    {{ValueTables.Schema}} {{Customer.Schema}}
    TRUNCATE scalars, times, arrays, specials, customer;
    INSERT INTO scalars VALUES
        (1, false, -128, 255, -32768, 65535, 0, 4294967295, -9223372036854775808, 7.00, 5.000, '-0', '4.9e-324',
            1.250000000000000000000000000000000, ' ', E'a\r\n\U0001D11E  ', 'ab  ', 'a', '00000000-0000-0000-0000-000000000000',
            '', '{ "a" : 1.0, "a":2 }', '{"a": 1.10}', 1, 1, '@', '@ ', 'so, "so"', 'fine', 'fine  ', 99, 'secret', 'fine', -1),
        (2, true, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 'b', 'b', 'b', 'bbb', gen_random_uuid(), 'b', '1', '1', 2, 2, 'b@', 'b@',
            'fine', 'very_sad', 'very_sad', 1, 'fine', 'very_sad', 1);
    INSERT INTO times VALUES
        (1, '9999-12-31', '23:59:59.999999', '0001-01-01 00:00Z', '0001-01-01', '9999-12-31 23:59:59.999999', '0001-01-01',
            'infinity', '1 day -36 hours', '-1 month 40 days', '[0001-01-01,infinity]', '(,"0001-01-01 00:00Z"]',
            '[0001-01-01,9999-12-31)'),
        (2, '2000-01-01', '12:00', '2000-01-01', '2000-01-01', '2000-01-01', '2000-01-01', '2000-01-01', '1 hour', '1 year',
            'empty', 'empty', '[2000-01-01,)');
    INSERT INTO arrays VALUES
        (1, '[0:1]={1,2}', '[-5:-4]={NULL,1}', '{NULL,"NULL"," "}', '[2:2]={""}', '{}', '{1.000000000000000000000000000000,NULL}',
            '[0:0]={NULL}', '[7:7]={fine}', '{"fine "}', '{99}', '[0:0]={1.10}', '[3:3]={1}',
            '{0001-01-01,-infinity}', '{NULL,infinity}', '{"0001-01-01 00:00Z"}', '[0:1]={9999-12-31,infinity}', '[0:0]={empty}',
            '{(,1),[3,)}', '{[0001-01-01,2000-01-01)}'),
        (2, '{3}', '{3}', '{b}', '{b}', ARRAY[gen_random_uuid()], '{2}', '{fine}', '{very_sad}', '{very_sad}', '{1}', '{2}',
            '{2}', '{2000-01-01}', '{2000-01-01}', '{2000-01-01}', '{2000-01-01}', '{"[1,2)"}', '{}', '{}');
    INSERT INTO specials VALUES
        (1, '(-0,NaN)', '((0,NaN),(1e-300,1))', '((NaN,0))', '<(NaN,0),0>', '192.0.2.1/24', '::ffff:192.0.2.1/120', '::/0',
            '00:00:00:00:00:00', '', '[1.500000000000000000000000000000,)', 'a:*AB <2> !(b | c)'),
        (2, '(1,1)', '((1,1),(2,2))', '[(1,1),(2,2)]', '<(1,1),1>', '192.0.2.2', '192.0.2.2/8', '192.0.2.0/24',
            '00:00:5e:00:53:01', '101', '[1,2)', 'b');
    INSERT INTO customer VALUES
        (1, ' ', 0, '[0:0]={NULL}', 99, '9999-12-31', ' padded ', 'a@UPPER', '[0:0]={a@UPPER}', '[0:0]={""}',
            'saltsaltx', 'C007'),
        (2, 'b', 2, '{2}', 1, '2000-01-01', 'b', 'b@b', '{b@b}', '{b}', 'saltsalty', 'C2');
    CREATE TABLE extra (
        pk int PRIMARY KEY, opens timetz, cash money, node json, settings jsonb, words tsvector, frame box, edge lseg, rail line,
        place tid, position pg_lsn, days datemultirange, host inet, bounds int[]);
    INSERT INTO extra VALUES
        (1, '23:59:59.999999-12', -0.01, '{ "b" : 1e2,  "a":"\u00fc" }', '{"theme": "dark", "newer": 1.10}', 'a:1A,2 b',
            '(0,NaN),(0,0)', '[(0,NaN),(-0,1)]', '{1,-0,0}', '(0,1)', 'FFFFFFFF/FFFFFFFF',
            '{[0001-01-01,9999-12-31)}', '192.0.2.1/24', '[0:0]={1}'),
        (2, '12:00+02', 2, '[]', '{"Theme": "b"}', 'b', '(2,2),(1,1)', '[(1,1),(2,2)]', '{1,1,1}', '(1,1)', '0/1', '{}',
            '192.0.2.2', '{2}');
    """)
{
    private static readonly (string Name, string Key, Func<BusinessDatabase, int, Task<BusinessObject>> Fetch)[] Tables =
    [
        ("scalars", "pk", async (db, pk) => await Scalars.FetchAsync(db, pk)),
        ("times", "pk", async (db, pk) => await Times.FetchAsync(db, pk)),
        ("arrays", "pk", async (db, pk) => await Arrays.FetchAsync(db, pk)),
        ("specials", "pk", async (db, pk) => await Specials.FetchAsync(db, pk)),
        ("customer", "id", async (db, pk) => await OwnTyped.FetchAsync(db, new(pk))),
        ("extra", "pk", async (db, pk) => await Upserted.FetchAsync(db, pk)),
    ];

    private enum Way
    {
        OneTrip,
        TwoTrips,
        AllAtOnce,
        OwnTransaction,
        AfterARollback,
        Transact,
        BorrowedTransaction,
        AfterAMerge,
    }

    [Test]
    public async Task Editing_any_fields_leaves_the_text_of_every_other_column()
    {
        var seeded = PCG.Parse("0000000000E7");
        await using var twoTrips = BusinessDatabase.Create(ConnectionString, new() { OneTripSaves = false });
        await using var other = await ConnectAsync();
        await other.ReloadTypesAsync();
        await other.ExecuteAsync(
            string.Concat(Tables.Select(table => $"CREATE TEMP TABLE kept_{table.Name} AS TABLE {table.Name};")));
        var awkward = await TextsAsync(other);
        var donors = await FetchAllAsync(2);

        foreach (var way in Enumerable.Repeat(Enum.GetValues<Way>(), 4).SelectMany(ways => ways))
        {
            var rows = await FetchAllAsync(1);
            var edited = new HashSet<string>();
            var share = 1 + Pick(9);
            foreach (var (row, donor, table) in rows.Zip(donors, Tables))
            {
                foreach (var field in row.GetUpdatableFields().Where(_ => Pick(10) < share))
                {
                    row[field.Name] = field.IsNullable && Pick(4) == 0 ? null : donor[field.Name];
                    edited.Add($"{table.Name}.{field.ColumnName}");
                }
            }

            await SaveAsync(way, rows, twoTrips, other);

            var stored = await TextsAsync(other);
            Assert.That(awkward.Keys.Where(column => stored[column] != awkward[column]), Is.EquivalentTo(edited), $"{way}");
            await other.ExecuteAsync(string.Concat(Tables.Select(table =>
                $"DELETE FROM {table.Name}; INSERT INTO {table.Name} TABLE kept_{table.Name};")));
        }

        int Pick(int count) => Gen.Int[0, count - 1].Generate(seeded, null, out _);
    }

    /// <summary>Each column's own text, which JSON of the row would tidy.</summary>
    private static async Task<Dictionary<string, string?>> TextsAsync(NpgsqlConnection connection)
    {
        var texts = new Dictionary<string, string?>();
        foreach (var table in Tables)
        {
            await using var command = connection.CreateCommand();
            command.CommandText = $"SELECT * FROM {table.Name} WHERE {table.Key} = 1";
            command.AllResultTypesAreUnknown = true;
            await using var reader = await command.ExecuteReaderAsync();
            Assert.That(await reader.ReadAsync(), Is.True);
            for (var i = 0; i < reader.FieldCount; i++)
            {
                texts.Add($"{table.Name}.{reader.GetName(i)}", reader.IsDBNull(i) ? null : reader.GetString(i));
            }
        }

        return texts;
    }

    private static async Task SaveSinglyAsync(BusinessObject[] rows, BusinessDatabase db)
    {
        foreach (var row in rows)
        {
            await db.SaveAllAsync([row]);
        }
    }

    private Task<BusinessObject[]> FetchAllAsync(int pk) => Task.WhenAll(Tables.Select(table => table.Fetch(Db, pk)));

    private async Task SaveAsync(Way way, BusinessObject[] rows, BusinessDatabase twoTrips, NpgsqlConnection other)
    {
        switch (way)
        {
            case Way.OneTrip or Way.TwoTrips:
                await SaveSinglyAsync(rows, way is Way.OneTrip ? Db : twoTrips);
                break;
            case Way.AllAtOnce:
                await Db.SaveAllAsync(rows);
                break;
            case Way.OwnTransaction or Way.AfterARollback:
                await using (var transaction = await Db.BeginTransactionAsync())
                {
                    await SaveSinglyAsync(rows, transaction);
                    await (way is Way.OwnTransaction ? transaction.CommitAsync() : transaction.RollbackAsync());
                }

                await Db.SaveAllAsync(rows);
                break;
            case Way.Transact:
                await Db.TransactAsync(transaction => transaction.SaveAllAsync(rows));
                break;
            case Way.BorrowedTransaction:
                await using (var transaction = await other.BeginTransactionAsync())
                {
                    await SaveSinglyAsync(rows, BusinessDatabase.From(transaction));
                    await transaction.CommitAsync();
                }

                break;
            default:
                await other.ExecuteAsync(
                    string.Concat(Tables.Select(table => $"UPDATE {table.Name} SET {table.Key} = {table.Key};")));
                var stale = await ThrowsAsync<ConcurrencyConflictException>(() => Db.SaveAllAsync(rows));
                Assert.That(stale.Conflicts.Select(conflict => conflict.TryMerge()).ToList(), Is.All.True);
                await Db.SaveAllAsync(rows);
                break;
        }
    }

    private sealed record Settings(string Theme);

    [FetchSql("SELECT *, xmin FROM customer WHERE id = @id")]
    [StoreSql("""
        UPDATE customer SET
            sponsor = @sponsor, friends = @friends, temper = @temper, due = @due, sku = @sku, email = @email, copies = @copies,
            labels = @labels, secret = @secret, legacy = @legacy
        WHERE id = @id AND xmin = @xmin RETURNING xmin
        """)]
    private sealed partial class OwnTyped
    {
        public partial CustomerId Id { get; }
        [Updatable] public partial CustomerId? Sponsor { get; set; }
        [Updatable] public partial CustomerId?[]? Friends { get; set; }
        [Updatable, Column(TypeName = "smallint")] public partial Temper? Temper { get; set; }
        [Updatable] public partial Deadline? Due { get; set; }
        [Updatable] public partial Sku? Sku { get; set; }
        [Updatable] public partial Email? Email { get; set; }
        [Updatable] public partial Email[]? Copies { get; set; }
        [Updatable] public partial Labels? Labels { get; set; }
        [Updatable, ColumnConverter<Salted>] public partial string? Secret { get; set; }
        [Updatable, ColumnConverter<AsText>] public partial CustomerId? Legacy { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }

    /// <summary>The types that the other classes lack, and two that always lose something, saved by an upsert.</summary>
    [FetchSql("SELECT *, xmin FROM extra WHERE pk = @pk")]
    [StoreSql("""
        INSERT INTO extra AS e (pk, opens, cash, node, settings, words, frame, edge, rail, place, position, days, host, bounds)
        VALUES (@pk, @opens, @cash, @node, @settings, @words, @frame, @edge, @rail, @place, @position, @days, @host, @bounds)
        ON CONFLICT (pk) DO UPDATE SET
            opens = excluded.opens, cash = excluded.cash, node = excluded.node, settings = excluded.settings,
            words = excluded.words, frame = excluded.frame, edge = @edge, rail = @rail, place = @place, position = @position,
            days = @days, host = excluded.host, bounds = @bounds
        WHERE e.xmin = @xmin RETURNING xmin
        """)]
    private sealed partial class Upserted
    {
        public partial int Pk { get; }
        [Updatable, Column(TypeName = "timetz")] public partial DateTimeOffset? Opens { get; set; }
        [Updatable, Column(TypeName = "money")] public partial decimal? Cash { get; set; }
        [Updatable, Column(TypeName = "json")] public partial JsonNode? Node { get; set; }
        [Updatable, JsonColumn] public partial Settings? Settings { get; set; }
        [Updatable] public partial NpgsqlTsVector? Words { get; set; }
        [Updatable] public partial NpgsqlBox? Frame { get; set; }
        [Updatable] public partial NpgsqlLSeg? Edge { get; set; }
        [Updatable] public partial NpgsqlLine? Rail { get; set; }
        [Updatable] public partial NpgsqlTid? Place { get; set; }
        [Updatable] public partial NpgsqlLogSequenceNumber? Position { get; set; }
        [Updatable, Column(TypeName = "datemultirange")] public partial NpgsqlRange<DateOnly>[]? Days { get; set; }
        [Updatable] public partial IPAddress? Host { get; set; }
        [Updatable] public partial int[]? Bounds { get; set; }
        [RowVersion] public partial uint? Xmin { get; }
    }
}
