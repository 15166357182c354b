using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Rules;

/// <summary>The rules on the type of a field, an argument or a result.</summary>
internal static class ValueRules
{
    /// <summary>Checks the value of a part of a model, which the message calls by the given subject.</summary>
    public static Finding? Check(ValueModel value, object part, string subject)
    {
        if (value.Flaw == ValueFlaw.None)
        {
            return null;
        }

        const string AsNumber = "store it as a number, with [Column(TypeName = \"integer\")] on a field of this type";
        var (rule, problem) = ConverterRules.OnValue(value) ?? value.Flaw switch
        {
            ValueFlaw.Unresolved => (Descriptors.UnsupportedType,
                "which was not found. Correct the name or add a using; a type from another generator cannot be seen"),
            ValueFlaw.Unusable when value.IsEnum || value.Conversion is not null => (Descriptors.UnsupportedType,
                "which generated code cannot use. Make the type at least internal, and public for a public field"),
            ValueFlaw.FlagsAsLabels => (Descriptors.UnfitEnum,
                $"a [Flags] enum, whose combinations have no label. Instead, {AsNumber}"),
            ValueFlaw.SharedLabel => (Descriptors.UnfitEnum,
                $"whose members {value.Culprit} have the same label. Give one another with [PgName(\"…\")]"),
            ValueFlaw.SharedNumber => (Descriptors.UnfitEnum,
                $"whose members {value.Culprit} have the same value, so one label would be saved as the other. "
                + $"Give them different values, or {AsNumber}"),
            _ => (Descriptors.UnsupportedType,
                "which cannot be sent or read. Use a number, bool, string, Guid, byte[], a date or time, an enum, one of "
                + "Npgsql's own types, a type that holds only such a Value, or an array (not a list) of one of these. For "
                + "any other type, say [JsonColumn], or name an IColumnConverter with [ColumnConverter<…>]"),
        };
        return new(rule, new Place(part, Spot.Type), $"{subject} has the type '{Display(value)}', {problem}.");
    }

    public static string Display(ValueModel value) => value.ErasedType.Replace("global::", "");
}
