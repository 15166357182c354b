using Dapper;
using Npgsql;

namespace BusinessDb.Runtime.Tests.Documents;

public sealed partial class NewObjectTests() : BillingTest(moreSchema: Clinic.Schema)
{
    [Test]
    public async Task A_new_document_is_inserted_whole_and_read_back_into_the_same_instances()
    {
        var (invoice, line, remark) = (Invoice.New(customerId: 9), Line.New(text: " jam ", cents: 5), Remark.New("red"));
        invoice.Lines.Add(line);
        line.Remarks.Add(remark);
        invoice.Payments.Add(Payment.New(number: 1, cents: 5));
        Assert.That((invoice.IsNew, invoice.IsModified, invoice.Urgent, line.Text), Is.EqualTo((true, true, false, "jam")));

        await invoice.SaveAsync(Db);

        Assert.That(await StoredAsync(3), Is.EqualTo("jam 5 (red)"));
        Assert.That(
            (invoice.IsNew, invoice.IsModified, invoice.Id, invoice.Urgent, invoice.Total),
            Is.EqualTo((false, false, 3, true, 5)));
        Assert.That((invoice.Lines.Single(), line.Remarks.Single()), Is.EqualTo((line, remark)));
        Assert.That((line.InvoiceId, line.Unit, remark.LineId, invoice.Payments[0].InvoiceId), Is.EqualTo((3, "piece", 4, 3)));
        line.Cents = invoice.Payments[0].Cents = 6;
        await invoice.SaveAsync(Db);
        Assert.That(invoice.Total, Is.EqualTo(6));
    }

    [Test]
    public async Task A_field_that_no_insert_names_is_stored_if_it_was_set_even_to_its_default()
    {
        var (invoice, line) = (Invoice.New(9), Line.New("jam", 5));
        invoice.Lines.Add(line);
        (invoice.Urgent, invoice.Paid, line.Unit) = (false, true, "jar");

        await invoice.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>(
                "SELECT (urgent, paid, total, unit)::text FROM invoice i JOIN line ON invoice_id = i.id WHERE i.id = 3"),
            Is.EqualTo("(f,t,5,jar)"));
        Assert.That((invoice.Urgent, invoice.IsModified), Is.EqualTo((false, false)));
    }

    [Test]
    public async Task A_later_insert_uses_what_an_earlier_one_returned()
    {
        var mover = Newcomer.New(name: "Dan", city: "Jena");
        mover.Note = "From afar";

        await mover.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>($"SELECT (name, city, note)::text FROM v_patients WHERE pk_patient = {mover.PkPatient}"),
            Is.EqualTo("(Dan,Jena,\"From afar\")"));
    }

    [Test]
    public async Task Setting_a_field_of_a_row_that_the_save_did_not_create_fails_it()
    {
        var lodger = Flatmate.New(pkAddress: 1, name: "Dan");
        lodger.City = "Jena";

        var error = await ThrowsAsync<InvalidOperationException>(() => lodger.SaveAsync(Db));

        Assert.That(error.Message, Does.Contain("City").And.Not.Contain("Jena"));
        Assert.That(await ScalarAsync<string>("SELECT count(*) || max(city) FROM v_patients"), Is.EqualTo("3Leipzig"));
        lodger.RejectChanges();
        await lodger.SaveAsync(Db);
        Assert.That(lodger.City, Is.EqualTo("Leipzig"));
    }

    [Test]
    public async Task A_new_object_cannot_be_refetched_or_deleted()
    {
        var invoice = Invoice.New(9);

        await ThrowsAsync<InvalidOperationException>(() => invoice.RefetchAsync(Db, discardChanges: true));
        await ThrowsAsync<InvalidOperationException>(() => invoice.DeleteAsync(Db));
        Assert.That(invoice.ToString(), Is.EqualTo("Invoice(new)"));
    }

    [Test]
    public async Task After_a_failure_or_a_rollback_it_is_new_again_with_its_later_edits()
    {
        var (invoice, line) = (Invoice.New(9), Line.New("jam", -1));
        invoice.Lines.Add(line);
        await ThrowsAsync<PostgresException>(() => invoice.SaveAsync(Db));
        line.Cents = 5;
        await using (var transaction = await Db.BeginTransactionAsync())
        {
            await invoice.SaveAsync(transaction);
            invoice.Urgent = false;
        }

        Assert.That((invoice.IsNew, invoice.Id, line.IsNew, line.Id, line.InvoiceId), Is.EqualTo((true, 0, true, 0, 0)));
        await invoice.SaveAsync(Db);

        Assert.That(
            await ScalarAsync<string>("SELECT (count(*), bool_or(urgent))::text FROM invoice WHERE id > 2"), Is.EqualTo("(1,f)"));
        Assert.That(await StoredAsync(invoice.Id), Is.EqualTo("jam 5"));
    }

    [Test]
    public async Task After_a_borrowed_transaction_it_is_inserted_exactly_once([Values] bool commits)
    {
        var invoice = Invoice.New(9);
        invoice.Lines.Add(Line.New("jam", 5));
        await using var connection = await ConnectAsync();
        await using var transaction = await connection.BeginTransactionAsync();
        await invoice.SaveAsync(BusinessDatabase.From(transaction));
        await (commits ? transaction.CommitAsync() : transaction.RollbackAsync());

        await invoice.SaveAsync(Db);

        Assert.That(await ScalarAsync<int>("SELECT count(*) FROM line WHERE text = 'jam'"), Is.EqualTo(1));
        Assert.That(await StoredAsync(invoice.Id), Is.EqualTo("jam 5"));
    }

    [Test]
    public async Task One_that_is_made_in_an_attempt_lets_the_attempt_be_repeated([Values] bool isMadeInside)
    {
        var (outside, attempts) = (Invoice.New(9), 0);

        var work = Db.TransactAsync(async transaction =>
        {
            await (isMadeInside ? Invoice.New(9) : outside).SaveAsync(transaction);
            await transaction.Connection.ExecuteAsync(
                ++attempts == 1 ? "DO 'BEGIN RAISE serialization_failure; END'" : "SELECT 1");
        });
        await work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);

        Assert.That((attempts, work.IsCompletedSuccessfully), Is.EqualTo(isMadeInside ? (2, true) : (1, false)));
        Assert.That(
            await ScalarAsync<int>("SELECT count(*) FROM invoice WHERE customer_id = 9"), Is.EqualTo(isMadeInside ? 1 : 0));
    }

    [Test]
    public async Task An_insert_of_no_row_or_a_row_that_cannot_be_read_back_saves_nothing()
    {
        await SqlAsync("""
            CREATE FUNCTION divert() RETURNS trigger LANGUAGE plpgsql AS $$
            BEGIN
                new.invoice_id := CASE new.text WHEN 'stray' THEN 2 ELSE new.invoice_id END;
                RETURN CASE WHEN new.text <> 'none' THEN new END;
            END $$;
            CREATE TRIGGER divert BEFORE INSERT ON line FOR EACH ROW EXECUTE FUNCTION divert();
            """);
        var (invoice, line) = (Invoice.New(9), Line.New("none", 1));
        invoice.Lines.Add(line);

        await ThrowsAsync<UnexpectedRowCountException>(() => invoice.SaveAsync(Db));
        line.Text = "stray";
        var error = await ThrowsAsync<ObjectNotFoundException>(() => invoice.SaveAsync(Db));

        Assert.That(error.Message, Does.Contain("Invoice.Lines"));
        Assert.That(
            await ScalarAsync<string>("SELECT count(*) || '/' || (SELECT count(*) FROM line) FROM invoice"), Is.EqualTo("2/3"));
    }

    [Test]
    public async Task New_and_edited_objects_are_saved_together_in_their_order()
    {
        var (patient, first, second) = (await Patient.FetchAsync(Db, 1), Flatmate.New(1, "Ada"), Invoice.New(9));
        patient.Name = "Ada L.";

        await Db.SaveAllAsync([patient, first, second]);

        Assert.That((first.PkPatient, second.Id, patient.IsModified), Is.EqualTo((4, 3, false)));
    }

    [Test]
    public async Task The_statements_after_the_last_checked_one_follow_the_children()
    {
        await SqlAsync("DROP TRIGGER total ON line");
        var made = Totalled.New(9);
        made.Lines.Add(Line.New("jam", 5));

        await made.SaveAsync(Db);
        Assert.That(made.Total, Is.EqualTo(5));
        made.Lines.Add(Line.New("ham", 6));
        await made.SaveAsync(Db);

        Assert.That(made.Total, Is.EqualTo(11));
    }

    [FetchSql(Clinic.Fetch)]
    [InsertSql("INSERT INTO address (city) VALUES (@city) RETURNING pk AS pk_address")]
    [InsertSql("INSERT INTO person (fk_address, name) VALUES (@pk_address, @name) RETURNING pk AS pk_patient")]
    [StoreSql(Clinic.StoreName)]
    [StoreSql(Clinic.StoreCity)]
    [StoreSql("""
        INSERT INTO note AS n (fk_person, body) VALUES (@pk_patient, @note)
        ON CONFLICT (fk_person) DO UPDATE SET body = excluded.body WHERE n.xmin = @xmin_note RETURNING xmin AS xmin_note
        """)]
    internal sealed partial class Newcomer
    {
        public partial int PkPatient { get; }
        public partial int PkAddress { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial string City { get; set; }
        [Updatable] public partial string? Note { get; set; }
        [RowVersion] public partial uint XminPerson { get; }
        [RowVersion] public partial uint XminAddress { get; }
        [RowVersion] public partial uint? XminNote { get; }
    }

    [FetchSql(Clinic.Fetch)]
    [InsertSql("INSERT INTO person (fk_address, name) VALUES (@pk_address, @name) RETURNING pk AS pk_patient")]
    [StoreSql(Clinic.StoreName)]
    [StoreSql(Clinic.StoreCity, OnlyWhenChanged = true)]
    internal sealed partial class Flatmate
    {
        public partial int PkPatient { get; }
        public partial int PkAddress { get; }
        [Updatable] public partial string Name { get; set; }
        [Updatable] public partial string City { get; set; }
        [RowVersion] public partial uint XminPerson { get; }
        [RowVersion] public partial uint XminAddress { get; }
    }

    [FetchSql("SELECT *, xmin FROM invoice WHERE id = @id")]
    [InsertSql("INSERT INTO invoice (customer_id) VALUES (@customer_id) RETURNING id")]
    [StoreSql("UPDATE invoice SET note = @note WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    [StoreSql("UPDATE invoice SET total = (SELECT sum(cents) FROM line WHERE invoice_id = @id) WHERE id = @id", Unchecked = true)]
    internal sealed partial class Totalled
    {
        public partial int Id { get; }
        public partial int CustomerId { get; }
        [Updatable] public partial string? Note { get; set; }
        public partial int Total { get; }
        [RowVersion] public partial uint Xmin { get; }

        [ChildSql("SELECT *, xmin FROM line WHERE invoice_id = @id ORDER BY id")]
        public partial ChildList<Line> Lines { get; }
    }
}
