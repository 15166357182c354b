using System.Reflection;
using Npgsql;

namespace BusinessDb.Tool.Tests.Scaffolding;

/// <summary>Calls the generated members of a class that a test has compiled.</summary>
internal sealed class LoadedClass(Type type)
{
    public string Name => type.Name;

    public Type Type => type;

    public bool IsPlainRow => !type.IsAssignableTo(typeof(BusinessObject));

    public bool IsWritable => type.GetMethod("SaveAsync") is not null;

    public static Task SaveAsync(BusinessObject row, BusinessDatabase db) =>
        CallAsync(row.GetType(), row, "SaveAsync", db);

    public static Task DeleteAsync(BusinessObject row, BusinessDatabase db) =>
        CallAsync(row.GetType(), row, "DeleteAsync", db);

    /// <summary>Reads the rows of a query, or else all rows, by the class's own fetch without its condition.</summary>
    public async Task<IReadOnlyList<BusinessObject>> ReadAsync(NpgsqlConnection connection, string? sql = null)
    {
        var fetch = type.GetCustomAttribute<FetchSqlAttribute>()!.Sql;
        await using var command = new NpgsqlCommand(
            sql ?? fetch[..fetch.LastIndexOf("WHERE", StringComparison.Ordinal)], connection);
        await using var reader = await command.ExecuteReaderAsync();
        return await (dynamic)CallAsync(type, null, "ReadAllAsync", reader);
    }

    public async Task<List<object>> ReadPlainRowsAsync(BusinessDatabase db) =>
        await ((IAsyncEnumerable<object>)type.GetMethod("AllAsync")!.Invoke(null, [db, CancellationToken.None])!).ToListAsync();

    public object?[] KeyOf(BusinessObject row) =>
        [.. type.GetMethod("FetchAsync")!.GetParameters()[1..^1].Select(parameter => row[PropertyFor(parameter)])];

    public async Task<BusinessObject> FetchAsync(BusinessDatabase db, params object?[] key) =>
        await (dynamic)CallAsync(type, null, "FetchAsync", [db, .. key]);

    private static Task CallAsync(Type type, object? target, string method, params object?[] arguments) =>
        (Task)type.GetMethod(method)!.Invoke(
            target, BindingFlags.DoNotWrapExceptions, null, [.. arguments, CancellationToken.None], null)!;

    private string PropertyFor(ParameterInfo parameter) =>
        type.GetProperties().First(property => property.Name.Equals(parameter.Name, StringComparison.OrdinalIgnoreCase))
            .Name;
}
