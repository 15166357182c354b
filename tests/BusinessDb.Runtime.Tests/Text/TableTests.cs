using System.Globalization;

namespace BusinessDb.Runtime.Tests.Text;

public sealed class TableTests() : DatabaseTest(Clinic.Schema)
{
    private static readonly FormatOptions Plain = new() { Culture = CultureInfo.InvariantCulture };

    [Test]
    public void A_dump_lists_all_fields_and_marks_edits()
    {
        var resident = Resident.FromValues(
            pkPatient: 1, pkAddress: 2, name: "Ada", city: "Halle", remark: null,
            xminPerson: 3, xminAddress: 4, xminNote: null);
        resident.Remark = "two\r\nlines\u001b";

        Assert.That(resident.Format(Plain), Is.EqualTo("""
            Resident    | Value
            ------------+-------
            PkPatient   | 1
            PkAddress   | 2
            Name        | Ada
            City        | Halle
            * Remark    | two
                        | lines
            XminPerson  | 3
            XminAddress | 4
            XminNote    | NULL
            """));
    }

    [Test]
    public async Task A_conflict_is_a_table_of_original_mine_and_theirs()
    {
        var conflict = await ConflictAsync("UPDATE person SET name = 'Bert', born = '1990-03-04' WHERE pk = 2");

        Assert.That(conflict.Format(Plain), Is.EqualTo("""
            Patient(PkPatient=2) was changed by someone else (Name, Born).
            Field  | Original | Mine  | Theirs
            -------+----------+-------+-----------
            * Name | Ben      | <Bob> | Bert
            Born   | NULL     | NULL  | 03/04/1990
            """));
    }

    [Test]
    public async Task A_deleted_row_is_not_shown_as_null_and_a_table_is_escaped()
    {
        var conflict = await ConflictAsync("DELETE FROM person WHERE pk = 2");

        Assert.That(
            conflict.Format(new() { Escaping = TextEscaping.Html }), Does.EndWith("| &lt;Bob&gt; | (deleted)"));
    }

    private async Task<Conflict> ConflictAsync(string theirSql)
    {
        var ben = await Patient.FetchAsync(Db, 2);
        ben.Name = "<Bob>";
        await SqlAsync(theirSql);
        return (await ben.TrySaveAsync(Db)).Conflict!;
    }
}
