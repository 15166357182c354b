using BusinessDb.Runtime.Tests.Saving;
using Dapper;

namespace BusinessDb.Runtime.Tests.Documents;

/// <summary>A query's text does not show that a function in it locks or writes.</summary>
public sealed class LockingFunctionTests() : DatabaseTest(Basket.Schema + """
    CREATE FUNCTION claim(int) RETURNS TABLE (id int, owner text, xmin xid) LANGUAGE sql
        AS $$ UPDATE basket SET owner = owner || '!' WHERE id = $1 RETURNING id, owner, xmin $$;
    """)
{
    [Test]
    public async Task A_query_whose_function_waits_for_another_writer_goes_on_as_it_does_for_a_plain_object()
    {
        await using var other = await ConnectAsync();
        await other.ExecuteAsync("BEGIN; UPDATE basket SET owner = 'Eve' WHERE id = 1");

        var claiming = Basket.QueryAsync(Db, $"SELECT * FROM claim(1)");
        await UntilSomeoneWaitsAsync();
        await other.ExecuteAsync("COMMIT");

        Assert.That((await claiming).Select(basket => (basket.Owner, basket.Items.Count)), Is.EqualTo([("Eve!", 2)]));
    }
}
