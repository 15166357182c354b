using BusinessDb.Generators.Model;
using static BusinessDb.Generators.Emitting.CodeWriter;
using static BusinessDb.Generators.Emitting.Spelling;

namespace BusinessDb.Generators.Emitting;

/// <summary>Writes a class's validation attributes as code.</summary>
internal static class ValidationEmitter
{
    public const string Interface = Services + "IHasValidationRules";

    private const string Rules = Services + "ValidationRules";

    public static void EmitMember(CodeWriter code, TypeModel model)
    {
        if (model.Validation is not null)
        {
            code.Member().Line($"{Rules} {Interface}.Rules => {model.ModelClass}.Validation.Rules;");
        }
    }

    // In a class of their own, the attributes are made at the first check, and one that throws spoils no fetch.
    public static void EmitRules(CodeWriter code, TypeModel model)
    {
        if (model.Validation is not { } validation)
        {
            return;
        }

        code.Member()
            .Line("[global::System.Diagnostics.CodeAnalysis.UnconditionalSuppressMessage(\"Trimming\", \"IL2026\", "
                + "Justification = \"It is reported where the attribute is written.\")]")
            .Line("public static class Validation")
            .Open()
            .Open($"public static readonly {Rules} Rules = new(")
            .Line($"isValidated: {(validation.IsValidated ? "true" : "false")},")
            .Line("properties:")
            .Open("[");
        foreach (var (name, attributes, display) in validation.Properties)
        {
            code.Line($"new({Literal(name)}, static o => (({model.Name.Qualified})o).{Names.Escaped(name)}, {List(attributes)}"
                + $"{(display is null ? "" : ", " + display)}),");
        }

        code.Close("],").Line($"attributes: {List(validation.Attributes)},").Line("constraints:").Open("[");
        foreach (var (constraint, member, message) in validation.Constraints)
        {
            code.Line($"({Literal(constraint)}, {Literal(member)}, {Literal(message)}),");
        }

        code.Close("]);").Outdent().Close();
    }
}
