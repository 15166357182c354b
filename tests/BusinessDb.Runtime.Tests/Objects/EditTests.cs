namespace BusinessDb.Runtime.Tests.Objects;

public sealed class EditTests
{
    public static Patient Ada(string[]? tags = null) => Patient.FromValues(
        pkPatient: 1, pkAddress: 2, ward: 3, name: "Ada", born: null, balance: 1.5m, tags: tags ?? ["a"], city: "Leipzig",
        xminPerson: 700, xminAddress: 701);

    [Test]
    public void Changes_hold_both_values_and_setting_a_value_back_undoes_one()
    {
        var patient = Ada();
        patient.Name = "Eve";
        patient.City = "Jena";
        patient.City = "Leipzig";

        var change = patient.GetChanges().Single();

        Assert.That((change.Field.Name, change.Original, change.Current), Is.EqualTo(("Name", "Ada", "Eve")));
        patient.Name = "Ada";
        Assert.That(patient.IsModified, Is.False);
    }

    [Test]
    public void An_edit_inside_an_array_counts_however_the_array_was_reached([Range(0, 3)] int way)
    {
        string[] given = ["a"];
        var patient = Ada(given);

        var tags =
            way switch { 0 => patient.Tags, 1 => patient[Patient.Fields.Tags], 2 => (string[]?)patient["tags"], _ => given };
        tags![0] = "b";

        Assert.That(patient.GetChanges().Single().Original, Is.EqualTo(new[] { "a" }));
        patient.RejectChanges();
        Assert.That(patient.Tags, Is.EqualTo(["a"]));
    }

    [Test]
    public void An_equal_array_is_no_change_but_is_the_one_that_is_kept()
    {
        var patient = Ada();
        string[] mine = ["a"];

        patient.Tags = mine;
        Assert.That(patient.IsModified, Is.False);
        mine[0] = "b";

        Assert.That(patient.IsModified, Is.True);
    }

    [Test]
    public void Another_scale_of_a_decimal_is_an_edit()
    {
        var patient = Ada();

        patient.Balance = 1.50m;

        Assert.That(patient.IsModified, Is.True);
    }

    [Test]
    public void Every_way_of_setting_goes_through_the_changing_hook()
    {
        var patient = Ada();

        patient[Patient.Fields.Name] = " Bo ";
        Assert.That(patient.Name, Is.EqualTo("Bo"));
        patient["NA_ME"] = " Cy ";
        Assert.That(patient[Patient.Fields.Name], Is.EqualTo("Cy"));
        Assert.That(() => patient.Name = "", Throws.ArgumentException);
        Assert.That(patient.Name, Is.EqualTo("Cy"));
    }

    [TestCase("nmae", "x", "has no field \"nmae\". Its updatable fields are: Name, Born, Balance, Tags, City.")]
    [TestCase("pk_patient", 5, "Patient.PkPatient, which is read-only")]
    [TestCase("name", 5, "Patient.Name takes string, not int")]
    [TestCase("balance", null, "Patient.Balance takes decimal, not null")]
    public void The_string_indexer_says_what_it_takes(string name, object? value, string message)
    {
        var patient = Ada();

        Assert.That(() => patient[name] = value, Throws.ArgumentException.With.Message.Contains(message));
        Assert.That(patient.IsModified, Is.False);
    }

    [Test]
    public void Fields_know_both_their_names()
    {
        var resident = Resident.FromValues(1, 2, "Ada", "Jena", remark: "quiet", 3, 4, 5);

        Assert.That(
            resident.GetUpdatableFields().Select(field => (field.Name, field.ColumnName)),
            Is.EqualTo([("Name", "name"), ("City", "city"), ("Remark", "note")]));
        Assert.That(resident.GetFields(), Has.Count.EqualTo(8));
        Assert.That((resident["remark"], resident["note"]), Is.EqualTo(("quiet", "quiet")));
    }

    [Test]
    public void Observers_hear_of_each_real_change()
    {
        var patient = Ada();
        var heard = new List<string?>();
        patient.PropertyChanged += (_, change) => heard.Add(change.PropertyName);

        patient.Name = "Ada";
        patient.Name = "Bo";
        patient.City = "Jena";
        patient.RejectChanges();

        Assert.That(heard, Is.EqualTo(["Name", "IsModified", "City", "Name", "City", "IsModified"]));
    }

    [Test]
    public void An_object_prints_as_its_class_and_key() => Assert.That(Ada().ToString(), Is.EqualTo("Patient(PkPatient=1)"));

    [Test]
    public void The_public_constructor_says_what_to_call() =>
        Assert.That(() => new Patient(), Throws.TypeOf<BusinessDbException>().With.Message.Contains("Patient.FromValues"));
}
