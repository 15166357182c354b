using System.ComponentModel.DataAnnotations;
using System.Reflection;

namespace BusinessDb.Generators.Tests.Emitting;

public sealed class ValidationCodeTests
{
    private const string Usings = "using System.ComponentModel.DataAnnotations;";

    [Test]
    public void The_manuals_example_compiles_without_a_warning() => Assert.That(
        new Build(File.ReadAllText(Repository.PathOf("docs/validation.md")).Split("```csharp")[1].Split("```")[0]).Diagnostics,
        Is.Empty);

    [Test]
    public void The_generated_attributes_say_what_reflection_finds()
    {
        var build = new Build(Usings + """
            public sealed class EchoAttribute : ValidationAttribute
            {
                readonly object?[] _values;
                public EchoAttribute(object? first, params object?[] rest) => _values = [first, .. rest];
                public EchoAttribute(string text) => _values = ["overload", text];
                public long[]? Longs { get; set; }
                public override bool IsValid(object? value) => false;
                public override string FormatErrorMessage(string name) =>
                    name + string.Concat(System.Linq.Enumerable.Select([.. _values, Longs?[0]], v => $" {v?.GetType()}:{v}"));
            }
            public abstract class Base : BusinessObject
            {
                [Echo("base"), Range(1, 2)] public virtual int Inherited => 3;
            }
            """, Usings + Example.Class(
            Example.Store(Example.Update) + "[Validated]",
            """
            [Echo((object)"a\n\"", -1, 0.1f, 1e300, double.NaN, long.MinValue, ulong.MaxValue, (byte)2, 'c', true, null)]
            public int A => 0;
            [Echo(DayOfWeek.Friday, typeof(List<int>), typeof(List<>), new[] { 1 }, Longs = [5]), Display(Name = "Bee")]
            public int @class => 0;
            [Echo("derived")] public override int Inherited => 3;
            """,
            "public partial class Item : Base"));
        var item =
            (BusinessObject)Assembly.Load(build.Emit()).GetType("Item")!.GetMethod("FromValues")!.Invoke(null, [1, "", 1u])!;
        var expected = new List<ValidationResult>();
        Validator.TryValidateObject(item, new(item), expected, validateAllProperties: true);

        Assert.That(build.Diagnostics, Is.Empty);
        Assert.That(expected, Has.Count.EqualTo(4));
        Assert.That(item.Validate().Values.SelectMany(all => all), Is.EquivalentTo(expected.Select(each => each.ErrorMessage)));
    }

    [Test]
    public void A_class_keeps_members_of_its_own_with_the_names_of_validation() => Assert.That(
        new Build(Example.Class(
            Example.Store(Example.Update) + "[Validated]",
            "public int HasErrors, Errors, Rules, Validation; public void Validate() { } public void GetErrors() { }"))
            .Diagnostics,
        Is.Empty);
}
