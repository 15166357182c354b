using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.ParseTrees;
using BusinessDb.Tool.Tracing;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>A class, or else a plain row type, to be written for a table or a view.</summary>
/// <param name="Name">The name of the class.</param>
/// <param name="Relation">What it fetches from.</param>
/// <param name="Columns">A field for each column, in their order.</param>
/// <param name="Key">The fields that the fetch compares. A plain row has none.</param>
internal sealed record ClassPlan(
    string Name, Relation Relation, IReadOnlyList<FieldPlan> Columns, IReadOnlyList<FieldPlan> Key)
{
    /// <summary>What the database says of the relation.</summary>
    public string? Comment { get; init; }

    /// <summary>Whether only the tables that inherit from it can hold rows.</summary>
    public bool IsAbstract { get; init; }

    /// <summary>One for each table that can be written.</summary>
    public IReadOnlyList<WritePlan> Writes { get; init; } = [];

    /// <summary>What keeps other tables from being written.</summary>
    public IReadOnlyList<string> Notes { get; init; } = [];

    /// <summary>The fields that a new row is given; null if none can be inserted.</summary>
    public IReadOnlyList<FieldPlan>? Inserted =>
        Relation.IsTable && Writes.Count > 0 && !IsAbstract && !IsDiverted(CommandType.Insert)
            ? [.. Columns.Where(each => each.Column is { Number: > 0, IsGenerated: false } && !IsLeftToServer(each))]
            : null;

    /// <summary>For a child, what holds each part of its parent's key.</summary>
    public IReadOnlyList<ParentKeyPart> ParentKey { get; init; } = [];

    public IReadOnlyList<ListPlan> Lists { get; init; } = [];

    public bool IsPlainRow => Key.Count == 0;

    /// <summary>The writes whose version the view lacks.</summary>
    public IEnumerable<WritePlan> Joined => Writes.Where(write => write.Join is not null);

    public IEnumerable<FieldPlan> Fields => Columns.Concat(Joined.Select(write => write.Version));

    public IEnumerable<WritePlan> Updates => Writes.Where(write => write.Stored.Count > 0 || write.Touched is not null);

    public WritePlan? Delete => Relation.IsTable && !IsDiverted(CommandType.Delete) ? Writes.SingleOrDefault() : null;

    public bool IsParentKey(FieldPlan field) => ParentKey.Any(part => part.Field == field);

    public string TypeNameOf(FieldPlan field) => ParentKey.FirstOrDefault(part => part.Field == field)?.Type ?? field.Type.Name;

    private bool IsDiverted(CommandType command) => Relation.Diverted.Contains(command);

    private bool IsLeftToServer(FieldPlan field) => field is { HasDefault: true, DefaultRefusedBy: null } && !IsParentKey(field);
}

/// <summary>A field of a child that holds a field of its parent's key, and so has that one's C# type.</summary>
internal sealed record ParentKeyPart(FieldPlan Field, FieldPlan Parents, string Type);

internal sealed record ListPlan(string Property, ClassPlan Child);

/// <summary>A column of the fetch, and the property for it.</summary>
/// <param name="Number">Its place among the relation's columns, from 1.</param>
/// <param name="Column">The column of the table or view.</param>
/// <param name="Property">The name of the property.</param>
/// <param name="Type">The property's type.</param>
/// <param name="Trace">Where it comes from, and whether it can be NULL.</param>
internal sealed record FieldPlan(int Number, RelationColumn Column, string Property, FieldType Type, ColumnTrace Trace)
{
    /// <summary>What the database says of the column, or else of the one that it shows.</summary>
    public string? Comment { get; init; }

    public bool HasDefault { get; init; }

    /// <summary>The constraint or index that could refuse a new row in which the column has its default.</summary>
    public string? DefaultRefusedBy { get; init; }

    /// <summary>Whether it can find a row. A unique index proves that a type has a true equality.</summary>
    public bool CanBeKey => Type.CanBeKey
        || (Trace.Origin is { } origin && origin.Use.Table.UniqueKeys.Any(key => key.Contains(origin.Column.Number)));
}

/// <summary>The checked write of one use of a table.</summary>
/// <param name="Table">The table.</param>
/// <param name="Key">The columns that find its row, and the fields that hold their values.</param>
/// <param name="Version">The field that holds the row's xmin.</param>
/// <param name="Stored">The updatable fields.</param>
/// <param name="Returned">The fields, besides the version, to which the server may give another value.</param>
internal sealed record WritePlan(
    Relation Table,
    IReadOnlyList<(RelationColumn Column, FieldPlan Field)> Key,
    FieldPlan Version,
    IReadOnlyList<FieldPlan> Stored,
    IReadOnlyList<FieldPlan> Returned)
{
    public bool OnlyWhenChanged { get; init; }

    /// <summary>How the fetch gets the version, where the view does not show it.</summary>
    public VersionJoin? Join { get; init; }

    /// <summary>A column that is set to itself, where a new version is all that the write is for.</summary>
    public RelationColumn? Touched { get; init; }
}
