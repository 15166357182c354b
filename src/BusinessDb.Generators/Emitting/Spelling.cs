using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;

namespace BusinessDb.Generators.Emitting;

/// <summary>How generated code spells the runtime's types, and the expressions that several emitters need.</summary>
internal static class Spelling
{
    public const string Api = "global::BusinessDb.";
    public const string Services = "global::BusinessDb.CompilerServices.";
    public const string Task = "global::System.Threading.Tasks.Task";

    public static string Identifier(this FieldModel field) => Names.Escaped(field.Name);

    public static string Token(this FieldModel field) => "Fields." + field.Identifier();

    /// <summary>
    /// What stands in for code that breaks a rule. Analyzers can be switched off, and the code must not run unchecked
    /// then.
    /// </summary>
    public static string Refusal(Finding? finding) =>
        "throw new global::System.InvalidOperationException("
        + CodeWriter.Literal($"This code was built despite an error. {finding}".TrimEnd()) + ")";

    /// <summary>The expression that builds a value's map.</summary>
    public static string Map(this ValueModel value)
    {
        if (value.Flaw != ValueFlaw.None)
        {
            return "null";
        }

        var labels = value.Labels.Select(label =>
            $", ({value.Scalar}.{Names.Escaped(label.Member)}, {CodeWriter.Literal(label.Label)})");
        var map = value.Conversion is { } conversion
            ? ConversionEmitter.Map(conversion, value.IsScalarNullable)
            : $"{Services}ValueMap.{value.Kind}<{value.Scalar}>"
                + $"({CodeWriter.Literal(value.ScalarSqlType)}{string.Concat(labels)})";
        if (value.IsScalarNullable)
        {
            var isStruct = value.Conversion?.IsValueType ?? value.Kind != ScalarKind.Class;
            map = $"{Services}ValueMap.Nullable{(isStruct ? "Struct" : "Class")}({map})";
        }

        if (value.Collection == Collection.None || value.Conversion is { IsElement: false })
        {
            return map;
        }

        map += value.Collection == Collection.Array ? ".Array()" : $".Multirange({CodeWriter.Literal(value.SentType)})";
        return value.IsNullable ? $"{Services}ValueMap.NullableArray({map})" : map;
    }
}
