using Dapper;

namespace BusinessDb.Runtime.Tests.Saving;

/// <summary>A trigger that catches all errors also catches a lock timeout, which its author never set.</summary>
public sealed class ForgivingTriggerTests() : DatabaseTest(Clinic.Schema + """
    CREATE TABLE total (amount numeric NOT NULL);
    INSERT INTO total VALUES (0);
    CREATE FUNCTION add_up() RETURNS trigger LANGUAGE plpgsql AS $$
    BEGIN
        UPDATE total SET amount = amount + new.balance - old.balance;
        RETURN NULL;
    EXCEPTION WHEN OTHERS THEN
        RAISE WARNING 'not added up: %', SQLERRM;
        RETURN NULL;
    END $$;
    CREATE TRIGGER add_up AFTER UPDATE ON person FOR EACH ROW EXECUTE FUNCTION add_up();
    """)
{
    [Test]
    public async Task What_a_trigger_writes_is_not_lost_when_it_has_to_wait([Values] SaveOrder order)
    {
        Patient[] patients = [await Patient.FetchAsync(Db, 1), await Patient.FetchAsync(Db, 3)];
        Array.ForEach(patients, patient => patient.Balance = 10);
        await using var other = await ConnectAsync();
        await other.ExecuteAsync("BEGIN; UPDATE total SET amount = amount");

        var saving = Db.SaveAllAsync(patients, order);
        await Task.WhenAny(saving, Task.Delay(TimeSpan.FromSeconds(1)));
        await other.ExecuteAsync("COMMIT");
        await saving;

        Assert.That(await ScalarAsync<decimal>("SELECT amount FROM total"), Is.EqualTo(20));
    }
}
