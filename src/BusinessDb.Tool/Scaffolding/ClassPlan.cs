using BusinessDb.Tool.Catalog;
using BusinessDb.Tool.Tracing;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>A class to be written for a table or a view.</summary>
/// <param name="Name">The name of the class.</param>
/// <param name="Relation">What it fetches from.</param>
/// <param name="Fields">One for each column, in their order.</param>
/// <param name="Key">The fields that the fetch compares.</param>
/// <param name="Writes">One for each table that can be written.</param>
/// <param name="Notes">What keeps other tables from being written.</param>
internal sealed record ClassPlan(
    string Name,
    Relation Relation,
    IReadOnlyList<FieldPlan> Fields,
    IReadOnlyList<FieldPlan> Key,
    IReadOnlyList<WritePlan> Writes,
    IReadOnlyList<string> Notes);

/// <summary>A column of the fetch, and the property for it.</summary>
/// <param name="Number">Its place in the result, from 1.</param>
/// <param name="Column">The column of the table or view.</param>
/// <param name="Property">The name of the property.</param>
/// <param name="Type">The property's type.</param>
/// <param name="Trace">Where it comes from, and whether it can be NULL.</param>
internal sealed record FieldPlan(int Number, RelationColumn Column, string Property, FieldType Type, ColumnTrace Trace);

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
}
