using static BusinessDb.SqlFragment;

namespace BusinessDb.Runtime.Tests.Queries;

public sealed partial class FragmentTests : Shop
{
    private static readonly SqlFragment ById = Sale.Fields.Id.Ascending;
    private static readonly SqlFragment TeaOrJam = Of($"item = {"tea"} OR item = {"jam"}");

    private static IEnumerable<SqlFragment> SalesOfTenantOne =>
    [
        Of($"WHERE tenant = 1 AND {TeaOrJam}"),
        Of($"WHERE {TeaOrJam} AND tenant = 1"),
        Of($"WHERE ({TeaOrJam} AND tenant = 1)"),
        Of($"WHERE (tenant = 1 AND /* a /* nested */ ( */ -- '\n {TeaOrJam})"),
        Of($"WHERE '--' <> E'\\'--' AND $q$--'$q$ <> '' AND tenant = 1 and{TeaOrJam}"),
        Of($"WHERE tenant = 1 AND NOT {Of($"item = 'x' OR true AND false")}"),
        Of($"WHERE (tenant = 1) = {TeaOrJam}"),
        Of($"WHERE (tenant = 1) IS NOT DISTINCT FROM {TeaOrJam}"),
        Of($"JOIN (SELECT 1 AS t) one ON {TeaOrJam} AND tenant = t"),
        Of($"WHERE {Of($"true -- always")} AND tenant = 1"),
        Of($"WHERE {Of($"{TeaOrJam} {Of($"AND tenant = 1")}")}"),
        Of($"WHERE tenant * {Of($"1 + 1")} = 2"),
        Of($"WHERE tenant {Of($"<")} 2 {Of($"")} AND {Of($"NOT")} false"),
        Of($"WHERE id = {Of($"ANY({new List<int> { 1, 2, 4 }})")}"),
        Of($"WHERE id IN ({List(Of($"{1}"), null, Of($"{2}"), Of($"{4}"))})"),
    ];

    [TestCaseSource(nameof(SalesOfTenantOne))]
    public async Task A_fragment_is_in_parentheses_just_where_it_is_an_operand(SqlFragment clause) =>
        Assert.That(
            await IdsAsync(Sale.QueryAsync(Db, $"SELECT * {Of($"FROM sale")} {clause} ORDER BY id")), Is.EqualTo([1, 2, 4]));

    [Test]
    public async Task An_argument_cannot_escape_its_statements_own_condition() => Assert.That(
        await IdsAsync(Sale.SearchAsync(Db, TeaOrJam, tenant: 1, List(Sale.Fields.Item.Descending, Sale.Fields.Price.Ascending))),
        Is.EqualTo([4, 1, 2]));

    [Test]
    public async Task Conditions_nest_and_pass_over_nulls()
    {
        Assert.That(await SearchAsync(And()), Is.EqualTo([1, 2, 4]));
        Assert.That(await SearchAsync(Or(null, null)), Is.Empty);
        Assert.That(
            await SearchAsync(And(TeaOrJam, null, Or(Of($"cents < {200}"), And(Of($"note IS NOT NULL"))))), Is.EqualTo([2, 4]));
    }

    [Test]
    public async Task An_enum_goes_as_the_field_of_the_querys_class_or_else_of_a_class_that_the_fragment_names()
    {
        Assert.That(await SearchAsync(Of($"rank = {SaleRank.High} AND state = {SaleState.PaidUp}")), Is.EqualTo([2]));
        Assert.That(await CountAsync(Db, Of($"{Sale.Fields.Rank} = {SaleRank.High}")), Is.EqualTo(2));
    }

    [TestCase("x' OR '1' = '1")]
    [TestCase("$1); DROP TABLE sale; --")]
    [TestCase("(NULL::boolean)")]
    public async Task Text_in_a_hole_stays_a_value(string text)
    {
        Assert.That(await SearchAsync(Of($"item = {text}")), Is.Empty);
        Assert.That(await EchoAsync(Db, Of($"{text}")), Is.EqualTo(text));
        Assert.That(Of($"{Sale.Fields.Item} = {text}").ToString(), Is.EqualTo("\"item\" = ?"));
    }

    [Test]
    public async Task A_fragment_that_is_used_twice_is_the_same_expression_to_PostgreSQL() => Assert.That(
        await GroupsAsync(Db, Of($"cents / {300}")), Is.EqualTo([(0L, 2), (1L, 2)]));

    [Test]
    public async Task A_fragment_keeps_the_values_that_it_was_made_with()
    {
        List<int> list = [1];
        int[] array = [2];
        var filter = Of($"id = ANY({list}) OR id = ANY({array})");
        (list[0], array[0]) = (4, 4);

        var results = await Task.WhenAll(Enumerable.Range(0, 8).Select(_ => Task.Run(() => SearchAsync(filter))));

        Assert.That(results, Is.All.EqualTo(new[] { 1, 2 }));
    }

    [TestCase("price")]
    [TestCase("CENTS")]
    public async Task A_field_that_is_chosen_by_name_sorts(string name) => Assert.That(
        await IdsAsync(Sale.SearchAsync(Db, And(), tenant: 1, BusinessField.Named<Sale>(name).Descending)),
        Is.EqualTo([2, 1, 4]));

    [TestCase("id; DROP TABLE sale")]
    [TestCase("secret")]
    public void A_name_that_is_no_public_field_is_refused(string name) => Assert.That(
        Assert.Throws<ArgumentException>(() => BusinessField.Named<Sale>(name))!.Message,
        Does.StartWith($"Sale has no field \"{name}\". Its fields are: Id, Item, Price, State, Rank."));

    [Test]
    public void A_null_fragment_or_an_empty_list_is_refused()
    {
        SqlFragment? none = null;

        Assert.That(Assert.Throws<ArgumentNullException>(() => CountAsync(Db, none!))!.Message, Does.Contain("'filter'"));
        Assert.Throws<ArgumentNullException>(() => Of($"{none}"));
        Assert.Throws<ArgumentNullException>(() => Sale.QueryAsync(Db, $"SELECT * FROM sale WHERE {none}"));
        Assert.Throws<ArgumentException>(() => List(none));
    }

    [QuerySql("SELECT count(*) FROM sale WHERE @filter")]
    private static partial Task<int> CountAsync(BusinessDatabase db, SqlFragment filter);

    [QuerySql("SELECT @value")]
    private static partial Task<string> EchoAsync(BusinessDatabase db, SqlFragment value);

    [QuerySql("SELECT @band AS band, count(*) FROM sale GROUP BY @band ORDER BY 1")]
    private static partial Task<List<(long Band, int Count)>> GroupsAsync(BusinessDatabase db, SqlFragment band);

    private Task<int[]> SearchAsync(SqlFragment filter) => IdsAsync(Sale.SearchAsync(Db, filter, tenant: 1, ById));
}
