using System.Collections.Immutable;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Queries;

public sealed partial class SequenceTests : Shop
{
    private static IEnumerable<IEnumerable<int>> OneAndThree =>
    [
        new List<int> { 1, 3 }, new HashSet<int> { 1, 3 }, ImmutableArray.Create(1, 3), new Queue<int>([1, 3]), [1, 3],
        "ac".Select(letter => letter - 'a' + 1), Yielded(), new Dictionary<int, string> { [1] = "", [3] = "" }.Keys,
    ];

    [TestCaseSource(nameof(OneAndThree))]
    public async Task Any_sequence_is_an_array(IEnumerable<int> ids)
    {
        Assert.That(await FindAsync(Db, ids), Is.EqualTo([1, 3]));
        Assert.That(
            await IdsAsync(Sale.QueryAsync(Db, $"SELECT * FROM sale WHERE id = ANY({ids}) ORDER BY id")), Is.EqualTo([1, 3]));
    }

    [Test]
    public async Task An_empty_sequence_finds_nothing_and_a_null_one_is_a_typed_null()
    {
        HashSet<int>? none = null;

        Assert.That(await FindAsync(Db, []), Is.Empty);
        Assert.That(await FindAsync(Db, none), Has.Count.EqualTo(4));
        Assert.That(
            await Sale.QueryAsync(Db, $"SELECT * FROM sale WHERE {none} IS NULL OR id = ANY({none})"), Has.Count.EqualTo(4));
    }

    [Test]
    public async Task Enums_go_as_their_fields_do()
    {
        var states = "x".Select(_ => SaleState.PaidUp);
        HashSet<SaleRank> ranks = [SaleRank.High];

        Assert.That((await Sale.AmongAsync(Db, ranks, states)).Select(sale => sale.Id), Is.EqualTo([2, 3]));
        Assert.That(
            await IdsAsync(
                Sale.QueryAsync(Db, $"SELECT * FROM sale WHERE rank = ANY({ranks}) AND state = ANY({states}) ORDER BY id")),
            Is.EqualTo([2, 3]));
    }

    [Test]
    public async Task A_type_that_has_a_meaning_keeps_it()
    {
        List<NpgsqlRange<int>> ranges = [new(1, 2)];
        NpgsqlPolygon polygon = new(new(0, 0), new(1, 1), new(1, 0));
        HashSet<NpgsqlRange<int>> set = [.. ranges];
        List<string?> texts = ["a", null];

        Assert.That(
            await TypesAsync(Db, ranges, polygon, set, texts), Is.EqualTo("(int4multirange,polygon,int4multirange,text[])"));
        Assert.That(
            await TextAsync(
                Db, SqlFragment.Of($"pg_typeof({ranges}), pg_typeof({polygon}), pg_typeof({set}), pg_typeof({texts})")),
            Is.EqualTo("(int4multirange,polygon,int4multirange,text[])"));
    }

    [Test]
    public async Task Integers_that_PostgreSQL_lacks_go_as_the_next_wider()
    {
        (List<byte> bytes, HashSet<uint?> wide) = ([255], [uint.MaxValue, null]);

        Assert.That(
            await TextAsync(Db, SqlFragment.Of($"pg_typeof({bytes}), {bytes}, {wide}")),
            Is.EqualTo("(smallint[],{255},\"{4294967295,NULL}\")"));
    }

    private static IEnumerable<int> Yielded()
    {
        yield return 1;
        yield return 3;
    }

    [QuerySql("SELECT id FROM sale WHERE @ids IS NULL OR id = ANY(@ids) ORDER BY id")]
    private static partial Task<List<int>> FindAsync(BusinessDatabase db, IEnumerable<int>? ids);

    [QuerySql("SELECT (pg_typeof(@ranges), pg_typeof(@polygon), pg_typeof(@set), pg_typeof(@texts))::text")]
    private static partial Task<string> TypesAsync(
        BusinessDatabase db, List<NpgsqlRange<int>> ranges, NpgsqlPolygon polygon, ISet<NpgsqlRange<int>> set,
        List<string?> texts);

    [QuerySql("SELECT ROW(@items)::text")]
    private static partial Task<string> TextAsync(BusinessDatabase db, SqlFragment items);
}
