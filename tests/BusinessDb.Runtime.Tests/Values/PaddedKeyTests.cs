namespace BusinessDb.Runtime.Tests.Values;

public sealed partial class PaddedKeyTests() : DatabaseTest(
    "CREATE TABLE ward (code char(4) PRIMARY KEY, beds int NOT NULL DEFAULT 0)")
{
    [Test]
    public async Task A_key_that_the_server_pads_still_finds_its_row()
    {
        var ward = await Ward.OpenAsync(Db, "ICU");
        ward.Beds = 12;

        await ward.SaveAsync(Db);
        await ward.RefetchAsync(Db);

        Assert.That((ward.Code, ward.Beds), Is.EqualTo(("ICU ", 12)));
        Assert.That(await Ward.FindAsync(Db, "ICU"), Is.Not.Null);
        Assert.That(await Ward.FindAsync(Db, ward.Code), Is.Not.Null);
    }

    [FetchSql("SELECT *, xmin FROM ward WHERE code = @code")]
    [StoreSql("UPDATE ward SET beds = @beds WHERE code = @code AND xmin = @xmin RETURNING xmin")]
    internal sealed partial class Ward
    {
        public partial string Code { get; }
        [Updatable] public partial int Beds { get; set; }
        [RowVersion] public partial uint Xmin { get; }

        [CreateSql("INSERT INTO ward (code) VALUES (@code) RETURNING code")]
        public static partial Task<Ward> OpenAsync(BusinessDatabase db, string code);
    }
}
