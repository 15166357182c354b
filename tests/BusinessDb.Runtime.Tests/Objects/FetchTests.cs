using System.Data;
using Dapper;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Objects;

public sealed partial class FetchTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public async Task A_fetch_reads_the_fields_of_both_tables()
    {
        var patient = await Patient.FetchAsync(Db, 1);

        Assert.That((patient.Name, patient.Born, patient.City), Is.EqualTo(("Ada", new DateOnly(1980, 1, 2), "Leipzig")));
        Assert.That(patient.IsModified, Is.False);
    }

    [Test]
    public async Task A_missing_row_is_an_error_for_fetch_and_null_for_find()
    {
        var error = await ThrowsAsync<ObjectNotFoundException>(() => Patient.FetchAsync(Db, 9));

        Assert.That(error.Message, Does.StartWith("Patient(PkPatient=9) does not exist."));
        Assert.That(await Patient.FindAsync(Db, 9), Is.Null);
    }

    [Test]
    public async Task A_key_that_is_not_unique_is_an_error()
    {
        var error = await ThrowsAsync<UnexpectedRowCountException>(() => ByBirth.FindAsync(Db, 0, null));

        Assert.That(error.Message, Does.Contain("ByBirth(Balance=0, Born=null)"));
    }

    [Test]
    public async Task A_key_may_be_composite_and_hold_null()
    {
        await SqlAsync("UPDATE person SET balance = 5 WHERE name = 'Cy'");

        Assert.That((await ByBirth.FetchAsync(Db, 5, null)).Name, Is.EqualTo("Cy"));
    }

    [Test]
    public async Task Query_methods_return_lists_objects_and_values()
    {
        var ada = await Patient.FetchAsync(Db, 1);

        Assert.That((await Patient.InCityAsync(Db, "Leipzig")).Select(p => p.Name), Is.EqualTo(["Ada", "Ben"]));
        Assert.That((await Patient.OnlyOneInAsync(Db, "Halle")).Name, Is.EqualTo("Cy"));
        Assert.That(await Patient.NamedAsync(Db, "Nobody"), Is.Null);
        Assert.That(await ada.HouseholdSizeAsync(Db), Is.EqualTo(2));
        Assert.That(await Patient.BirthdayOfAsync(Db, "Ben"), Is.Null);
        await ThrowsAsync<ObjectNotFoundException>(() => Patient.OnlyOneInAsync(Db, "Jena"));
        await ThrowsAsync<UnexpectedRowCountException>(() => Patient.OnlyOneInAsync(Db, "Leipzig"));
    }

    [Test]
    public async Task A_stream_can_be_left_early_and_read_again()
    {
        var stream = Patient.StreamAsync(Db, born: null);

        Assert.That((await stream.FirstAsync()).Name, Is.EqualTo("Ada"));
        Assert.That(await stream.CountAsync(), Is.EqualTo(3));
    }

    [Test]
    public async Task A_query_that_writes_is_undone_when_its_result_does_not_fit()
    {
        await ThrowsAsync<UnexpectedRowCountException>(() => Patient.MoveTheOneAtAsync(Db, 1));

        Assert.That(await Patient.MoveTheOneAtAsync(Db, 2), Is.EqualTo("Cy"));
        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM person WHERE ward = 9"), Is.EqualTo(1));
    }

    [Test]
    public async Task Execute_counts_rows_and_create_fetches_the_new_object()
    {
        Assert.That(await Patient.ChargeAsync(Db, 1, 2.5m), Is.EqualTo(2));

        var created = await Patient.CreateAsync(Db, 2, "Di");

        Assert.That((created.PkPatient, created.City, created.IsModified), Is.EqualTo((4, "Halle", false)));
    }

    [Test]
    public async Task A_create_whose_row_the_fetch_cannot_find_leaves_nothing()
    {
        await SqlAsync("ALTER TABLE person DROP CONSTRAINT person_fk_address_fkey");

        await ThrowsAsync<ObjectNotFoundException>(() => Patient.CreateAsync(Db, 99, "Di"));

        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM person"), Is.EqualTo(3));
    }

    [Test]
    public async Task A_hole_is_a_parameter_and_a_field_is_its_column()
    {
        var hostile = "x' OR true --";
        int[] keys = [1, 3];
        DateOnly? none = null;

        var found = await Patient.QueryAsync(
            Db,
            $"""
            SELECT * FROM v_patients WHERE name <> {hostile} AND pk_patient = ANY({keys}) AND {none} IS NULL
            ORDER BY {Patient.Fields.City} LIMIT{5}
            """);

        Assert.That(found.Select(patient => patient.Name), Is.EqualTo(["Cy", "Ada"]));
    }

    [Test]
    public async Task Columns_match_ignoring_case_and_underscores_and_an_exact_match_wins()
    {
        var rows = await ByBirth.QueryAsync(Db, $"""SELECT 1 AS "BALANCE", born AS b_orn, 'x' AS "Name", name FROM person""");

        Assert.That((rows[0].Balance, rows[0].Name), Is.EqualTo((1m, "Ada")));
    }

    [Test]
    public async Task Two_columns_that_fit_one_field_are_an_error()
    {
        var error = await ThrowsAsync<FieldMappingException>(() => ByBirth.QueryAsync(Db, $"SELECT *, name FROM person"));

        Assert.That(error.Message, Does.Contain("ByBirth.Name").And.Contain("2 columns"));
    }

    [Test]
    public async Task A_missing_column_is_an_error_even_when_there_is_no_row()
    {
        var error = await ThrowsAsync<FieldMappingException>(() =>
            ByBirth.QueryAsync(Db, $"SELECT name, born FROM person WHERE false"));

        Assert.That(error.Message, Does.StartWith("ByBirth.Balance needs the column \"balance\""));
    }

    [Test]
    public async Task Rows_that_Dapper_fetched_become_objects_that_save()
    {
        await using var connection = await ConnectAsync();
        await using var reader =
            await connection.ExecuteReaderAsync("SELECT * FROM v_patients WHERE name = @n", new { n = "Cy" });
        var patient = (await Patient.ReadAllAsync(reader)).Single();

        patient.City = "Jena";
        await patient.SaveAsync(Db);

        Assert.That(await ScalarAsync<string>("SELECT city FROM address WHERE pk = 2"), Is.EqualTo("Jena"));
    }

    [Test]
    public async Task Rows_of_any_other_reader_become_objects()
    {
        using var table = new DataTable();
        table.Columns.AddRange([new("name", typeof(string)), new("balance", typeof(decimal)), new("born", typeof(DateOnly))]);
        table.Rows.Add("Ada", 3m, DBNull.Value);

        var row = (await ByBirth.ReadAllAsync(table.CreateDataReader())).Single();

        Assert.That((row.Name, row.Balance, row.Born), Is.EqualTo(("Ada", 3m, (DateOnly?)null)));
    }

    [Test]
    public async Task Dapper_cannot_make_a_half_filled_object()
    {
        await using var connection = await ConnectAsync();

        var error = await ThrowsAsync<BusinessDbException>(() => connection.QueryAsync<Patient>("SELECT * FROM v_patients"));

        Assert.That(error.Message, Does.Contain("Patient.ReadAllAsync"));
    }

    [Test]
    public async Task A_view_that_gains_a_column_does_not_fail_a_prepared_fetch([Values] bool borrowed)
    {
        await using var connection = new NpgsqlConnection(ConnectionString + ";Pooling=false;Max Auto Prepare=10");
        var db = borrowed ? BusinessDatabase.From(connection) : Db;
        for (var i = 0; i < 7; i++)
        {
            await ByBirth.FetchAsync(db, 0, new DateOnly(1980, 1, 2));
        }

        await SqlAsync("ALTER TABLE person ADD phone text");

        Assert.That((await ByBirth.FetchAsync(db, 0, new DateOnly(1980, 1, 2))).Name, Is.EqualTo("Ada"));
    }

    [TestCase("", true)]
    [TestCase(";max auto prepare=0", false)]
    [TestCase(";MaxAutoPrepare=0", false)]
    public async Task Statements_are_prepared_unless_the_connection_string_decides(string setting, bool prepared)
    {
        await using var db = BusinessDatabase.Create(ConnectionString + setting);
        for (var i = 0; i < 3; i++)
        {
            await Patient.FetchAsync(db, 1);
        }

        Assert.That(await ByBirth.AnyPreparedAsync(db), Is.EqualTo(prepared));
    }

    [Test]
    public async Task What_is_borrowed_stays_open()
    {
        await using var pool = NpgsqlDataSource.Create(ConnectionString);
        await using var connection = await ConnectAsync();

        foreach (var db in new[] { BusinessDatabase.From(pool), BusinessDatabase.From(connection) })
        {
            await Patient.ChargeAsync(db, 2, 1);
            await db.DisposeAsync();
        }

        await using var another = await pool.OpenConnectionAsync();
        Assert.That(connection.State, Is.EqualTo(ConnectionState.Open));
        Assert.That(await another.ExecuteScalarAsync<decimal>("SELECT sum(balance) FROM person"), Is.EqualTo(2));
    }

    [FetchSql("SELECT * FROM person WHERE balance = @balance AND born IS NOT DISTINCT FROM @born")]
    private sealed partial class ByBirth
    {
        public partial decimal Balance { get; }
        public partial DateOnly? Born { get; }
        public partial string Name { get; }

        [QuerySql("SELECT count(*) > 0 FROM pg_prepared_statements")]
        public static partial Task<bool> AnyPreparedAsync(BusinessDatabase db);
    }
}
