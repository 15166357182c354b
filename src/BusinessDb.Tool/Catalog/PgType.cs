using System.Globalization;

namespace BusinessDb.Tool.Catalog;

/// <summary>A row of <c>pg_type</c>.</summary>
/// <param name="Name">Bare for PostgreSQL's own types and those of extensions, else with its schema.</param>
/// <param name="Element">An array's element type, else 0.</param>
/// <param name="Base">The type beneath a domain, else 0.</param>
/// <param name="BaseModifier">The facets that a domain gives that type.</param>
/// <param name="IsNotNullDomain">Whether it is a domain that says <c>NOT NULL</c>.</param>
/// <param name="Labels">An enum's labels, else null.</param>
internal sealed record PgType(
    string Name, uint Element, uint Base, int BaseModifier, bool IsNotNullDomain, string[]? Labels)
{
    // A modifier that holds a length counts the value's header too.
    private const int Header = 4;

    /// <summary>The name that people use, with the facets that decide what a value can hold.</summary>
    public string Spelled(int modifier) => Name switch
    {
        "int2" => "smallint",
        "int4" => "integer",
        "int8" => "bigint",
        "float4" => "real",
        "float8" => "double precision",
        "bool" => "boolean",
        _ when modifier < 0 => Name,
        "varchar" or "bpchar" => With($"{modifier - Header}"),
        "time" or "timetz" or "timestamp" or "timestamptz" or "bit" or "varbit" => With($"{modifier}"),

        // The scale is a signed number of 11 bits.
        "numeric" => With($"{(modifier - Header) >> 16},{(((modifier - Header) & 0x7ff) ^ 1024) - 1024}"),
        _ => Name,
    };

    /// <summary>The modifier that <see cref="Spelled"/> writes with these numbers.</summary>
    public int ModifierOf(int size, int scale) => Name switch
    {
        "varchar" or "bpchar" => size + Header,
        "numeric" => ((size << 16) | scale) + Header,
        _ => size,
    };

    private string With(FormattableString facets) => $"{Name}({facets.ToString(CultureInfo.InvariantCulture)})";
}
