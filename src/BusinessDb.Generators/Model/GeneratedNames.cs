namespace BusinessDb.Generators.Model;

/// <summary>The names that generated code adds to a class, and the runtime types in their signatures.</summary>
internal static class GeneratedNames
{
    public const string Indexer = "BusinessDbItem";
    public const string ModelClass = "BusinessDbModel";
    public const string Database = "global::BusinessDb.BusinessDatabase";
    public const string Cancellation = "global::System.Threading.CancellationToken";
    public const string DataReader = "global::System.Data.Common.DbDataReader";

    public static bool IsFixedMember(string name) => name
        is "Fields" or "FetchAsync" or "FindAsync" or "QueryAsync" or "ReadAllAsync" or "FromValues" or "SaveAsync"
        or "TrySaveAsync" or "DeleteAsync" or "BusinessDbClass" or Indexer;

    /// <summary>Whether it is one of those that only a class with <c>[InsertSql]</c> gets.</summary>
    public static bool IsForInserting(string name) => name is "New" or "IsNew";

    public static string Changing(FieldModel field) => $"On{field.Name}Changing";

    public static string Changed(FieldModel field) => $"On{field.Name}Changed";
}
