using BusinessDb.Generators.Model;
using CsCheck;
using Npgsql.NameTranslation;

namespace BusinessDb.Generators.Tests.Source;

public sealed class NameTests
{
    [TestCase("PkPatient", "pk_patient", "pkPatient")]
    [TestCase("ID", "id", "id")]
    [TestCase("URLPath", "url_path", "urlPath")]
    [TestCase("Icd10Code", "icd10_code", "icd10Code")]
    [TestCase("Größe_Cm", "größe_cm", "größe_Cm")]
    [TestCase("名前", "名前", "名前")]
    public void A_property_gives_its_column_and_its_argument(string property, string column, string argument) =>
        Assert.That((Names.Column(property), Names.CamelCase(property)), Is.EqualTo((column, argument)));

    [Test]
    public void An_enum_label_is_the_one_that_Npgsql_would_use() => Gen.String[Gen.Char["abABäÄ1_"], 1, 8].Seeded().Sample(
        name => Names.Label(name) == new NpgsqlSnakeCaseNameTranslator().TranslateMemberName(name),
        iter: 5000,
        threads: 1);

    [TestCase("varchar(5)", false, "varchar")]
    [TestCase("numeric (10, 2)[]", true, "numeric")]
    [TestCase("timestamp(3) with time zone", false, "timestamp with time zone")]
    [TestCase("integer ARRAY", true, "integer")]
    [TestCase("s.\"odd (name)\"", false, "s.\"odd (name)\"")]
    [TestCase("bigserial", false, "bigint")]
    [TestCase(" ", false, null)]
    public void A_type_name_is_sent_without_its_facets(string typeName, bool isArray, string? sent) =>
        Assert.That(SqlTypes.OfScalar(typeName, isArray), Is.EqualTo(sent));
}
