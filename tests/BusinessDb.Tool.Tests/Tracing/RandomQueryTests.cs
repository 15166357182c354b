using BusinessDb.Generators.Snapshots;
using BusinessDb.Tool.Tracing;

namespace BusinessDb.Tool.Tests.Tracing;

/// <summary>Holds what the tracer claims of seeded random queries against the rows that they really give.</summary>
internal sealed class RandomQueryTests
{
    private static readonly string[] Columns = ["id", "x", "y"];

    private static IEnumerable<string> Queries =>
        Enumerable.Range(0, 300).Select(seed => new QueryMaker(new Random(seed)).Query(depth: 1 + (seed % 3)));

    [Test]
    public async Task No_row_contradicts_a_verdict_an_origin_or_a_key()
    {
        var database = await SharedServer.CreateDatabaseAsync(TracingSchema.Script);
        await using var session = await MemoryProject.OpenAsync(database);
        var claims = 0;
        foreach (var sql in Queries)
        {
            var (description, query) = await session.TraceAsync(new Request(sql, []), CancellationToken.None);
            Assert.That(description.Rejection, Is.Null, sql);
            foreach (var counterexample in Counterexamples(query!))
            {
                await using var command = session.Connection.CreateCommand();
                command.CommandText = $"SELECT EXISTS (SELECT FROM ({sql}) q {counterexample})";
                Assert.That(await command.ExecuteScalarAsync(), Is.False, command.CommandText);
                claims++;
            }
        }

        Assert.That(claims, Is.GreaterThan(500), "A tracer that claims nothing is never wrong.");
    }

    [Test]
    public async Task PostgreSQL_18_gives_the_same_descriptions()
    {
        await using var newer = await MemoryProject.OpenAsync(
            await Postgres18.CreateDatabaseAsync(TracingSchema.Script));
        await using var older = await MemoryProject.OpenAsync(
            await SharedServer.CreateDatabaseAsync(TracingSchema.Script));
        foreach (var sql in Queries)
        {
            Assert.That(
                SnapshotWriter.Write(await newer.DescribeAsync(sql)),
                Is.EqualTo(SnapshotWriter.Write(await older.DescribeAsync(sql))));
        }
    }

    private static IEnumerable<string> Counterexamples(QueryScope query)
    {
        var traces = Columns.Select((name, index) => (Name: name, Trace: query.Output(index + 1))).ToList();
        var nulls = traces.Where(column => column.Trace.IsNever).Select(column => $"WHERE {column.Name} IS NULL");
        var keys = ((int[][])[[1], [2], [3], [1, 2], [1, 3], [2, 3]]).Where(key => Uniqueness.IsKey(query, key))
            .Select(key => $"GROUP BY {string.Join(", ", key.Select(number => Columns[number - 1]))} " +
                "HAVING count(*) > 1");

        // Two columns of one use of a table hold the values of one of its rows.
        var origins =
            from key in traces
            from origin in key.Trace.JoinedTo.Append(key.Trace.Origin)
            where origin?.Column.Name == "id"
            from other in traces
            where other.Trace.Origin?.Use == origin.Use
            select $"WHERE q.{other.Name} IS NOT NULL AND NOT EXISTS (SELECT FROM {origin.Use.Table.SqlName} t " +
                $"WHERE t.id = q.{key.Name} AND t.{other.Trace.Origin!.Column.Name} = q.{other.Name})";
        return [.. nulls, .. keys, .. origins];
    }

    /// <summary>
    /// Makes queries that all have the integer columns id, x and y, so that any can stand for a table.
    /// </summary>
    private sealed class QueryMaker(Random random)
    {
        private int _aliases;

        public string Query(int depth) => random.Next(depth > 1 ? 7 : 4) switch
        {
            6 => $"SELECT id, p.x, q.y FROM ({Query(depth - 1)}) p {Join()} ({Query(depth - 1)}) q USING (id)",
            4 => $"({Query(depth - 1)}) {Any("UNION", "UNION ALL", "INTERSECT", "EXCEPT ALL")} ({Query(depth - 1)})",
            5 => $"WITH w AS ({Query(depth - 1)}) SELECT p.id, q.x, q.y " +
                $"FROM w p {Join()} w q ON p.id = q.{Any(Columns)}",
            _ => Select(depth),
        };

        private string Select(int depth)
        {
            List<string> names = [];
            var from = From(depth, names, random.Next(1, 4));
            if (random.Next(5) == 0)
            {
                var lateral = $"SELECT {Column(names)} id, s.x, {Value(names)} y FROM b s WHERE s.id = {Column(names)}";
                names.Add($"t{++_aliases}");
                from += $" {Any("JOIN", "LEFT JOIN")} LATERAL ({lateral}) {names[^1]} ON {Condition(names)}";
            }

            var rest = $"FROM {from}{(random.Next(2) == 0 ? $" WHERE {Condition(names)}" : "")}";
            var (first, second) = (Column(names), Column(names));
            var aggregate = $"{Any("min", "count")}({Value(names)})::int";
            return random.Next(7) switch
            {
                0 => $"SELECT {first} id, {second} x, {aggregate} y {rest} GROUP BY " +
                    Any("1, 2", "ROLLUP (1, 2)", "1, CUBE (2)", "GROUPING SETS ((1), (1, 2))"),
                1 => $"SELECT DISTINCT ON (1) {first} id, {second} x, {Value(names)} y {rest}",
                _ => $"SELECT {first} id, {second} x, {Value(names)} y {rest}",
            };
        }

        private string From(int depth, List<string> names, int count)
        {
            if (count == 1)
            {
                names.Add($"t{++_aliases}");
                var name = names[^1];
                var source = depth > 1 && random.Next(3) == 0 ? $"({Query(depth - 1)})" : Any("a", "b", "nested");
                return $"{source} {name}";
            }

            List<string> left = [], right = [];
            var onLeft = random.Next(1, count);
            var (one, other, join) = (From(depth, left, onLeft), From(depth, right, count - onLeft), Join());
            names.AddRange([.. left, .. right]);
            var more = join != "FULL JOIN" && random.Next(3) == 0 ? $" AND {Condition([.. left, .. right])}" : "";
            return $"({one} {join} {other} ON {Column(left)} = {Column(right)}{more})";
        }

        private string Condition(List<string> names) => random.Next(7) switch
        {
            0 => $"{Value(names)} IS NOT NULL",
            1 => $"{Value(names)} IS NULL",
            2 => $"({Condition(names)} {Any("OR", "AND")} {Condition(names)})",
            3 => $"NOT ({Condition(names)})",
            _ => $"{Value(names)} {Any("=", "<>", "<=", "IS DISTINCT FROM")} {Value(names)}",
        };

        private string Value(List<string> names) => random.Next(12) switch
        {
            0 => $"coalesce({Value(names)}, {Value(names)})",
            1 => $"({Value(names)} + {Value(names)})",
            2 => $"CASE WHEN {Condition(names)} THEN {Value(names)} {Any("", "ELSE 0")} END",
            3 => $"(SELECT {Any("s.x", "max(s.x)", "count(*)::int")} FROM b s WHERE s.id = {Column(names)})",
            4 => Any("2", "NULL::int"),
            _ => Column(names),
        };

        private string Join() => Any("JOIN", "LEFT JOIN", "LEFT JOIN", "RIGHT JOIN", "FULL JOIN");

        private string Column(List<string> names) => $"{Any([.. names])}.{Any(Columns)}";

        private string Any(params string[] choices) => choices[random.Next(choices.Length)];
    }
}
