using BusinessDb.Generators.Binding;
using BusinessDb.Generators.Model;
using BusinessDb.Generators.Rules;
using BusinessDb.Generators.Snapshots;

namespace BusinessDb.Generators.SchemaRules;

/// <summary>Carries <see cref="PlacementRules"/> on through views and <c>*</c>, by what the fetch is traced to.</summary>
internal static class OriginRules
{
    public static IEnumerable<Finding> OnPlainProperties(BoundType type, Description fetch) =>
        from property in type.Model.PlainProperties
        where !PlacementRules.IsForgotten(type, property)
            && fetch.Columns.Any(column =>
                Names.Loose(column.Name) == Names.Loose(property.Column) && type.Columns.Find(column.Name).Count == 0)
        select new Finding(SchemaDescriptors.NeverFilled, new Place(property), PlacementRules.NeverFilled(property));

    public static IEnumerable<Finding> OnStores(IReadOnlyList<DescribedStatement> stores)
    {
        if (stores is not [{ Fetch: not null, Type: var type } any, ..])
        {
            yield break;
        }

        var origins = type.Model.Fields
            .Select(field => (Field: field, Origin: any.FetchedColumn(field)))
            .Where(static each => each.Origin?.Table is not null)
            .ToDictionary(static each => each.Field, static each => each.Origin!);
        var strays = origins.Keys.Where(field => field.IsUpdatable && IsOnlyElsewhere(stores, field, origins[field])).ToList();
        foreach (var field in strays.Count == 0 ? [] : strays.Except(PlacementRules.Misdirected(type).Select(each => each.Field)))
        {
            // A field that is read from a joined table's key, also its own table's, is rightly stored in the foreign key.
            var origin = origins[field];
            var isJoinedKey = origins.Values.Count(other => (other.Table, other.Column) == (origin.Table, origin.Column)) > 1;
            var (store, column) = Destinations(stores, field).FirstOrDefault(each =>
                (!isJoinedKey && each.Column.StartsWith(origin.Table + ".", StringComparison.Ordinal))
                || strays.Exists(other => Is(each.Column, origins[other])));
            if (store is not null)
            {
                yield return new(
                    SchemaDescriptors.Misdirected,
                    store.Statement.At(store.Statement.MentionOf(field)),
                    $"'{field.Name}' is read from {origin.Table}.{origin.Column} but never stored there: it goes into {column}. "
                    + "Store it in the column that it is read from.");
            }
        }
    }

    // Only if each use is a plain assignment: an expression or a function may take the value anywhere.
    private static bool IsOnlyElsewhere(IReadOnlyList<DescribedStatement> stores, FieldModel field, ResultColumn origin) =>
        Destinations(stores, field).ToList() is [_, ..] destinations
        && !destinations.Exists(each => Is(each.Column, origin))
        && destinations.Count >= stores[0].Type.Stores.Sum(store => store.StoredFields.Count(stored => stored == field));

    private static IEnumerable<(DescribedStatement Store, string Column)> Destinations(
        IReadOnlyList<DescribedStatement> stores, FieldModel field) =>
        from store in stores
        from stored in store.Description.Stores
        where store.Statement.Parameters.ElementAtOrDefault(stored.Parameter - 1)?.Field == field
        select (store, stored.Column);

    private static bool Is(string column, ResultColumn origin) =>
        column == $"{origin.Table}.{origin.Column}" || column == $"{origin.Table}.\"{origin.Column!.Replace("\"", "\"\"")}\"";
}
