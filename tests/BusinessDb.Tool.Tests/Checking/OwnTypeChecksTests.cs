using System.Globalization;
using Microsoft.CodeAnalysis;

namespace BusinessDb.Tool.Tests.Checking;

/// <summary>The schema checks see through wrappers, converters and JSON columns, and name the user's type.</summary>
internal sealed class OwnTypeChecksTests
{
    private const string Types = """
        [assembly: ColumnConverter<MailConverter>]
        public readonly record struct Id(int Value);
        public readonly record struct Price(decimal Value);
        public record Settings(string Theme);
        public class Mail;
        public class MailConverter : IColumnConverter<Mail, string>
        {
            public static string ToColumn(Mail value) => "";
            public static Mail FromColumn(string column) => new();
        }

        [FetchSql("SELECT * FROM account WHERE id = @id")]
        public partial class Account
        {
            public partial Id Id { get; }
            public partial Mail? Mail { get; }
            [JsonColumn] public partial Settings Settings { get; }
        }

        public record Row(Id Id, Mail? Mail, [JsonColumn] Settings Settings);
        """;

    private const string Uses = """
        [FetchSql("SELECT *, xmin FROM account WHERE id = @id")]
        [StoreSql("UPDATE account SET settings = @settings, owners = @owners WHERE id = @id AND xmin = @xmin RETURNING xmin")]
        partial class Sound
        {
            public partial Id Id { get; }
            [Updatable, JsonColumn] public partial Settings Settings { get; set; }
            [Updatable] public partial Id[]? Owners { get; set; }
            [RowVersion] public partial uint Xmin { get; }

            [QuerySql("SELECT * FROM account WHERE id = ANY(@ids) AND mail = @mail AND settings @> @part")]
            public static partial Task<List<Row>> FindAsync(BusinessDatabase db, List<Id> ids, Mail mail, Settings part);
        }

        [FetchSql("SELECT * FROM account WHERE id = @id")]
        partial class Faulty
        {
            public partial Id Id { get; }
            public partial Mail Mail { get; }
            public partial Id Settings { get; }
            public partial Id Absent { get; }

            [ExecuteSql("UPDATE account SET id = @price")]
            public static partial Task SetAsync(BusinessDatabase db, Price price);

            [QuerySql("SELECT id, 1 AS mail, id AS settings FROM account")]
            public static partial Task<List<Account>> AccountsAsync(BusinessDatabase db);

            [QuerySql("SELECT id, mail, id AS settings FROM account")]
            public static partial Task<List<Row>> RowsAsync(BusinessDatabase db);
        }
        """;

    [Test]
    public async Task They_get_every_check_wherever_they_are_declared([Values] bool isInLibrary)
    {
        var database = await SharedServer.CreateDatabaseAsync(
            "CREATE TABLE account (id int PRIMARY KEY, mail text, settings jsonb NOT NULL, owners int[])");
        var project = isInLibrary
            ? new MemoryProject(
                [MemoryProject.Usings, Uses],
                MetadataReference.CreateFromImage(new MemoryProject([MemoryProject.Usings, Types]).Emit()))
            : new MemoryProject([MemoryProject.Usings, Uses, Types]);

        var found = await project.BuildAsync(await project.SnapshotAsync(database));

        var messages = found.Select(each => $"{each.Id} {each.GetMessage(CultureInfo.InvariantCulture).Split(". ")[0]}");
        Assert.That(messages, Is.EquivalentTo(
        [
            "BDB110 'Mail' is Mail, but the column 'mail' can be NULL, because public.account.mail has no NOT NULL",
            "BDB103 'Settings' is Id, which cannot read the column 'settings' of type jsonb",
            "BDB102 The [FetchSql] statement returns no column 'absent' for the field 'Absent'",
            "BDB104 'price' is Price and is sent as numeric, but public.account.id is integer, which drops the fraction",
            "BDB103 'Mail' is Mail?, which cannot read the column 'mail' of type integer",
            "BDB103 'Settings' is Settings, which cannot read the column 'settings' of type integer",
            "BDB103 'Row.Settings' is Settings, which cannot read the column 'settings' of type integer",
        ]));
    }
}
