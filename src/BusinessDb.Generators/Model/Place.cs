using Microsoft.CodeAnalysis.Text;

namespace BusinessDb.Generators.Model;

/// <summary>A piece of a declaration.</summary>
internal enum Spot
{
    Name,
    Type,
    Setter,
    Unchecked,
    SelfChecked,
    OnlyWhenChanged,
}

/// <summary>A place in the source, named by the part of a model that was read from there.</summary>
internal sealed record Place
{
    /// <summary>A piece of the declaration of a type, field, method, argument, namesake or SQL attribute.</summary>
    public Place(object part, Spot spot = Spot.Name) => (Part, Spot) = (part, spot);

    /// <summary>A span of an attribute's SQL as written.</summary>
    public Place(SqlModel sql, TextSpan span) => (Part, Span) = (sql, span);

    public object Part { get; }

    public Spot Spot { get; }

    public TextSpan? Span { get; }
}
