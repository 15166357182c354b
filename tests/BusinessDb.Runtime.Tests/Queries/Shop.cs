using System.ComponentModel.DataAnnotations.Schema;

namespace BusinessDb.Runtime.Tests.Queries;

/// <summary>A schema that the tests of queries only read, and so share.</summary>
public abstract class Shop
{
    private const string Schema = """
        CREATE TYPE sale_state AS ENUM ('open', 'paid_up');
        CREATE TABLE sale (
            id int PRIMARY KEY, tenant int NOT NULL, item text NOT NULL, cents bigint NOT NULL, state sale_state NOT NULL,
            rank smallint NOT NULL, note text, secret text NOT NULL DEFAULT '');
        INSERT INTO sale VALUES
            (1, 1, 'tea', 250, 'open', 0, NULL), (2, 1, 'jam', 400, 'paid_up', 1, 'gift'),
            (3, 2, 'tea', 300, 'paid_up', 1, NULL), (4, 1, 'tea', 100, 'open', 0, NULL);
        """;

    private static readonly Lazy<Task<string>> Database = new(() => TestServer.CreateDatabaseAsync(Schema));

    protected BusinessDatabase Db { get; private set; } = null!;

    [OneTimeSetUp]
    public async Task OpenAsync() => Db = BusinessDatabase.Create(await Database.Value);

    [OneTimeTearDown]
    public async Task CloseAsync() => await Db.DisposeAsync();

    protected static async Task<int[]> IdsAsync(Task<IReadOnlyList<Sale>> sales) => [.. (await sales).Select(sale => sale.Id)];
}

public enum SaleState
{
    Open,
    PaidUp,
}

public enum SaleRank
{
    Low,
    High,
}

[FetchSql("SELECT * FROM sale WHERE id = @id")]
public sealed partial class Sale
{
    public partial int Id { get; }
    public partial string Item { get; }
    [Column("cents")] public partial long Price { get; }
    public partial SaleState State { get; }
    [Column(TypeName = "smallint")] public partial SaleRank Rank { get; }
    internal partial string Secret { get; }

    [QuerySql("SELECT * FROM sale WHERE @filter AND tenant = @tenant ORDER BY @order")]
    public static partial Task<IReadOnlyList<Sale>> SearchAsync(
        BusinessDatabase db, SqlFragment filter, int tenant, SqlFragment order);

    [QuerySql("SELECT * FROM sale WHERE rank = ANY(@ranks) AND state = ANY(@states) ORDER BY id")]
    public static partial Task<List<Sale>> AmongAsync(
        BusinessDatabase db, HashSet<SaleRank> ranks, IEnumerable<SaleState> states);
}
