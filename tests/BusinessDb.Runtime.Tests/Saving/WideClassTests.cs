using System.Reflection;
using BusinessDb.CompilerServices;

namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>Sixty fields have more variants of their statement than can be kept.</summary>
public sealed partial class WideClassTests() : DatabaseTest($"""
    CREATE TABLE wide (id int PRIMARY KEY, {string.Join(", ", Columns.Select(column => $"{column} int NOT NULL DEFAULT 0"))});
    INSERT INTO wide (id) VALUES (1);
    """)
{
    private static readonly string[] Columns = [.. Enumerable.Range(0, 60).Select(number => $"c{number}")];

    [Test]
    public async Task Random_edits_are_stored_rightly_and_the_variants_stay_within_their_bound()
    {
        var (random, expected, wide) = (new Random(11), new int[Columns.Length], await Wide.FetchAsync(Db, 1));
        for (var save = 1; save <= 300; save++)
        {
            foreach (var index in Enumerable.Range(0, Columns.Length).Where(_ => random.Next(2 + (save % 20)) == 0))
            {
                wide[Columns[index]] = expected[index] = save;
            }

            await wide.SaveAsync(Db);
            var stored = await Wide.FetchAsync(Db, 1);
            Assert.That(Columns.Select(column => stored[column]), Is.EqualTo(expected));
        }

        var store = (SaveStatement[])Hidden(BusinessClass.Of<Wide>(), "Store");
        Assert.That(Hidden(store[0].Parts!, "VariantCount"), Is.InRange(1, 64));
    }

    private static object Hidden(object owner, string property) =>
        owner.GetType().GetProperty(property, BindingFlags.Instance | BindingFlags.NonPublic)!.GetValue(owner)!;

    [FetchSql("SELECT *, xmin FROM wide WHERE id = @id")]
    [StoreSql("""
        UPDATE wide SET
        c0 = @c0, c1 = @c1, c2 = @c2, c3 = @c3, c4 = @c4, c5 = @c5, c6 = @c6, c7 = @c7, c8 = @c8, c9 = @c9,
        c10 = @c10, c11 = @c11, c12 = @c12, c13 = @c13, c14 = @c14, c15 = @c15, c16 = @c16, c17 = @c17, c18 = @c18, c19 = @c19,
        c20 = @c20, c21 = @c21, c22 = @c22, c23 = @c23, c24 = @c24, c25 = @c25, c26 = @c26, c27 = @c27, c28 = @c28, c29 = @c29,
        c30 = @c30, c31 = @c31, c32 = @c32, c33 = @c33, c34 = @c34, c35 = @c35, c36 = @c36, c37 = @c37, c38 = @c38, c39 = @c39,
        c40 = @c40, c41 = @c41, c42 = @c42, c43 = @c43, c44 = @c44, c45 = @c45, c46 = @c46, c47 = @c47, c48 = @c48, c49 = @c49,
        c50 = @c50, c51 = @c51, c52 = @c52, c53 = @c53, c54 = @c54, c55 = @c55, c56 = @c56, c57 = @c57, c58 = @c58, c59 = @c59
        WHERE id = @id AND xmin = @xmin RETURNING xmin
        """)]
    internal sealed partial class Wide
    {
        public partial int Id { get; }
        [Updatable] public partial int C0 { get; set; }
        [Updatable] public partial int C1 { get; set; }
        [Updatable] public partial int C2 { get; set; }
        [Updatable] public partial int C3 { get; set; }
        [Updatable] public partial int C4 { get; set; }
        [Updatable] public partial int C5 { get; set; }
        [Updatable] public partial int C6 { get; set; }
        [Updatable] public partial int C7 { get; set; }
        [Updatable] public partial int C8 { get; set; }
        [Updatable] public partial int C9 { get; set; }
        [Updatable] public partial int C10 { get; set; }
        [Updatable] public partial int C11 { get; set; }
        [Updatable] public partial int C12 { get; set; }
        [Updatable] public partial int C13 { get; set; }
        [Updatable] public partial int C14 { get; set; }
        [Updatable] public partial int C15 { get; set; }
        [Updatable] public partial int C16 { get; set; }
        [Updatable] public partial int C17 { get; set; }
        [Updatable] public partial int C18 { get; set; }
        [Updatable] public partial int C19 { get; set; }
        [Updatable] public partial int C20 { get; set; }
        [Updatable] public partial int C21 { get; set; }
        [Updatable] public partial int C22 { get; set; }
        [Updatable] public partial int C23 { get; set; }
        [Updatable] public partial int C24 { get; set; }
        [Updatable] public partial int C25 { get; set; }
        [Updatable] public partial int C26 { get; set; }
        [Updatable] public partial int C27 { get; set; }
        [Updatable] public partial int C28 { get; set; }
        [Updatable] public partial int C29 { get; set; }
        [Updatable] public partial int C30 { get; set; }
        [Updatable] public partial int C31 { get; set; }
        [Updatable] public partial int C32 { get; set; }
        [Updatable] public partial int C33 { get; set; }
        [Updatable] public partial int C34 { get; set; }
        [Updatable] public partial int C35 { get; set; }
        [Updatable] public partial int C36 { get; set; }
        [Updatable] public partial int C37 { get; set; }
        [Updatable] public partial int C38 { get; set; }
        [Updatable] public partial int C39 { get; set; }
        [Updatable] public partial int C40 { get; set; }
        [Updatable] public partial int C41 { get; set; }
        [Updatable] public partial int C42 { get; set; }
        [Updatable] public partial int C43 { get; set; }
        [Updatable] public partial int C44 { get; set; }
        [Updatable] public partial int C45 { get; set; }
        [Updatable] public partial int C46 { get; set; }
        [Updatable] public partial int C47 { get; set; }
        [Updatable] public partial int C48 { get; set; }
        [Updatable] public partial int C49 { get; set; }
        [Updatable] public partial int C50 { get; set; }
        [Updatable] public partial int C51 { get; set; }
        [Updatable] public partial int C52 { get; set; }
        [Updatable] public partial int C53 { get; set; }
        [Updatable] public partial int C54 { get; set; }
        [Updatable] public partial int C55 { get; set; }
        [Updatable] public partial int C56 { get; set; }
        [Updatable] public partial int C57 { get; set; }
        [Updatable] public partial int C58 { get; set; }
        [Updatable] public partial int C59 { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
