using System.ComponentModel.DataAnnotations.Schema;
using System.Diagnostics;
using BusinessDb.Testing;

namespace BusinessDb.Runtime.Tests.Values;

/// <summary>Few systems have a locale whose currency lacks cents, so this makes one, and a server that can find it.</summary>
[NonParallelizable]
[Platform("Linux")]
public sealed partial class MoneyTests
{
    private const string Schema = "CREATE TABLE till (pk int, cash money); INSERT INTO till VALUES (1, 5000::numeric)";

    private const string NoCents = """
        LC_MONETARY
        int_curr_symbol "JPY "
        currency_symbol "Y"
        mon_decimal_point "."
        mon_thousands_sep ","
        mon_grouping 3
        positive_sign ""
        negative_sign "-"
        int_frac_digits 0
        frac_digits 0
        p_cs_precedes 1
        p_sep_by_space 0
        n_cs_precedes 1
        n_sep_by_space 0
        p_sign_posn 1
        n_sign_posn 1
        END LC_MONETARY

        """;

    [Test]
    public async Task Money_is_read_and_saved_where_the_currency_has_cents()
    {
        await using var db = BusinessDatabase.Create(await TestServer.CreateDatabaseAsync(Schema));
        Assert.That(await Till.StreamAsync(db).SingleAsync(), Is.EqualTo(5000));
        var till = await Till.FetchAsync(db, 1);

        till.Cash += 0.25m;
        await till.SaveAsync(db);

        Assert.That((await CastTill.FetchAsync(db, 1)).Cash, Is.EqualTo(5000.25m));
    }

    [Test]
    public async Task Where_it_has_none_money_is_refused_until_it_is_cast()
    {
        var locales = Directory.CreateDirectory(Path.Combine(Path.GetTempPath(), $"businessdb-locales-{Guid.NewGuid():N}"));
        try
        {
            await using var server = await StartWithYenAsync(locales.FullName);
            var database = await server.CreateDatabaseAsync($"SET lc_monetary = yen; {Schema}");
            await using var db = BusinessDatabase.Create($"{database};Options=-c lc_monetary=yen;Maximum Pool Size=1");
            Func<Task>[] reads =
            [
                () => Till.FetchAsync(db, 1),
                () => Till.QueryAsync(db, $"SELECT *, xmin FROM till"),
                () => Till.QueryAsync(db, $"SELECT pk, cash::numeric, xmin FROM till"),
                async () => await Till.StreamAsync(db).FirstAsync(),
                () => db.QueryHistoryAsync<Till>($"SELECT cash, 'me' AS modified_by, now() AS modified_when FROM till"),
            ];
            foreach (var read in reads)
            {
                await Assert.ThatAsync(read, Throws.TypeOf<FieldMappingException>().With.Message.Contains("price::numeric"));
            }

            var cast = await CastTill.FetchAsync(db, 1);
            cast.Cash += 1;
            await cast.SaveAsync(db);
            Assert.That((await CastTill.FetchAsync(db, 1)).Cash, Is.EqualTo(5001));
        }
        finally
        {
            locales.Delete(recursive: true);
        }
    }

    private static async Task<ThrowawayPostgres> StartWithYenAsync(string locales)
    {
        var source = Path.Combine(locales, "source");
        await File.WriteAllTextAsync(source, NoCents);
        using var compiler = Process.Start("localedef", ["--quiet", "--force", "-i", source, Path.Combine(locales, "yen")]);
        await compiler.WaitForExitAsync();

        var before = Environment.GetEnvironmentVariable("LOCPATH");
        Environment.SetEnvironmentVariable("LOCPATH", locales);
        try
        {
            return await ThrowawayPostgres.StartAsync();
        }
        finally
        {
            Environment.SetEnvironmentVariable("LOCPATH", before);
        }
    }

    [FetchSql("SELECT *, xmin FROM till WHERE pk = @pk")]
    [StoreSql("UPDATE till SET cash = @cash WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
    private sealed partial class Till
    {
        public partial int Pk { get; }
        [Updatable, Column(TypeName = "money")] public partial decimal Cash { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [QuerySql("SELECT cash FROM till")]
        public static partial IAsyncEnumerable<decimal> StreamAsync(BusinessDatabase db);
    }

    [FetchSql("SELECT pk, cash::numeric, xmin FROM till WHERE pk = @pk")]
    [StoreSql("UPDATE till SET cash = @cash WHERE pk = @pk AND xmin = @xmin RETURNING xmin")]
    private sealed partial class CastTill
    {
        public partial int Pk { get; }
        [Updatable] public partial decimal Cash { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
