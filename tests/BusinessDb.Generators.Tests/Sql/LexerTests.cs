using BusinessDb.Generators.Sql;
using CsCheck;

namespace BusinessDb.Generators.Tests.Sql;

public sealed class LexerTests
{
    [TestCase("a=@p", "a=$1")]
    [TestCase("a<@p", "a<$1")]
    [TestCase("a<@b, a<@p(1), a<@p.b, a@@p, @-@p, @ p", "a<@b, a<@p(1), a<@p.b, a@@p, @-@p, @ p")]
    [TestCase("a<@@p, a@>@p, a@@@p", "a<@$1, a@>$1, a@@$1")]
    [TestCase("@p@p", "$1 $1")]
    [TestCase("LIMIT@p", "LIMIT $1")]
    [TestCase("1@p", "1 $1")]
    [TestCase("@p$", "$1 $")]
    [TestCase("@p::int[]", "$1::int[]")]
    [TestCase("a$b$ = @p AND c$b$", "a$b$ = $1 AND c$b$")]
    [TestCase("date'\\' = @p", "date'\\' = $1")]
    [TestCase("a -- b\r\n'\r\n'", "a -- b\n'\r\n'")]
    [TestCase("a+--@p\r@p", "a+--@p\r$1")]
    [TestCase("; /* a */ SELECT /* b */ @größe -- c\n; -- d", "SELECT /* b */ $1")]
    public void Parameters_become_numbers(string sql, string rewritten) =>
        Assert.That(Rewrite(sql), Is.EqualTo(rewritten));

    [Test]
    public void Only_parameters_outside_quotes_and_comments_are_found()
    {
        var piece = Gen.OneOf(
            Fragments.String.Select(each => (each.Sql, IsParameter: false)),
            Fragments.Noise.Select(name => (Sql: $"\"{name.Replace("\"", "\"\"")}\"", IsParameter: false)),
            Gen.OneOfConst(("@p", true), ("a=@p", true), ("@p::text", true), ("a @> b", false), ("a[1:n]", false)));
        Gen.Select(piece, Fragments.Gap).Array[1, 8].Seeded().Sample(
            pieces =>
            {
                var sql = string.Concat(pieces.Select(each => $"{each.Item1.Item1}{each.Item2},"));
                var expected = string.Concat(pieces.Select(each =>
                    $"{(each.Item1.Item2 ? each.Item1.Item1.Replace("@p", "$1") : each.Item1.Item1)}{each.Item2},"));
                Assert.That(Rewrite(sql).Replace("\r\n", "\n"), Is.EqualTo(expected.Replace("\r\n", "\n")));
            },
            iter: 3000,
            threads: 1);
    }

    [Test]
    public void Any_text_is_read_and_its_tokens_cover_all_but_white_space()
    {
        var word = Gen.OneOfConst(
            "WITH", "AS", "SELECT", "UPDATE", "INSERT", "DELETE", "SET", "FROM", "WHERE", "AND", "RETURNING", "VALUES",
            "DO", "CAST", "DISTINCT", "ON", "ONLY", "(", ")", "[", "]", ",", ".", "=", "::", "*", "%", "a", "@p");
        Gen.Frequency((12, word), (1, Fragments.Noise)).Array[0, 16].Seeded().Sample(
            words =>
            {
                var sql = string.Join(' ', words);
                var statement = new SqlStatement(sql, _ => true);
                _ = (statement.Shape.TargetComparisons.ToList(), Placeholders.In(statement).ToList(), Rewrite(sql));
                var covered = string.Concat(statement.AllTokens.Select(token => sql[token.Span.Start..token.Span.End]));
                Assert.That(
                    covered.Where(c => !char.IsWhiteSpace(c)), Is.EqualTo(sql.Where(c => !char.IsWhiteSpace(c))));
            },
            iter: 10000,
            threads: 1);
    }

    [Test]
    public void Case_comments_and_line_ends_do_not_change_how_a_statement_is_read()
    {
        var words = "update s . t x set a = @p where x . xmin = @q and b returning xmin as v".Split(' ');
        Gen.Select(Gen.Bool, Fragments.Gap).Array[words.Length].Seeded().Sample(
            styles =>
            {
                var sql = string.Concat(words.Zip(styles, (word, style) =>
                    (style.Item1 && word[0] != '@' ? word.ToUpperInvariant() : word) + style.Item2));
                var shape = new SqlStatement(sql + (styles[0].Item1 ? "; -- done" : ""), _ => true).Shape;
                var comparison = shape.TargetComparisons.Single();
                Assert.That(
                    (shape.Target!.Name, comparison.Parameter.Name.Value, shape.ColumnNames!.Single()),
                    Is.EqualTo(("t", "q", "v")));
            },
            iter: 500,
            threads: 1);
    }

    [Test]
    public void Deep_nesting_does_not_overflow_the_stack() => Assert.That(
        new SqlStatement(new string('(', 20_000) + "SELECT" + new string(')', 20_000), _ => true).Shape.Verb,
        Is.EqualTo(Verb.Other));

    [TestCase("UPDATE t SET a = @p, b = lower(@q), c[1] = @p, (d, e) = ROW(1, @q::text)", "a=p b= c= d= e=q")]
    [TestCase("INSERT INTO t (a, \"B\") VALUES (@p, DEFAULT) ON CONFLICT (a) DO UPDATE SET c = @q", "a=p B= c=q")]
    [TestCase("INSERT INTO t (a) SELECT @p", "a=")]
    [TestCase("INSERT INTO t VALUES (@p)", "")]
    public void Assignments_are_known_where_they_are_certain(string sql, string expected) => Assert.That(
        string.Join(' ', new SqlStatement(sql, _ => true).Shape.Assignments
            .Select(each => $"{each.Column.Value}={each.Parameter?.Name.Value}")),
        Is.EqualTo(expected));

    internal static string Rewrite(string sql) =>
        new RewrittenSql(new SqlStatement(sql, name => name == "p"), _ => 1).Text;
}
