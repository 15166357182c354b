using BusinessDb.Startup;

// Each library is in a class of its own, so that a run loads no other's assemblies.
await (args switch
{
    ["Npgsql", var connectionString] => WithNpgsql.SaveAsync(connectionString),
    ["BusinessDb", var connectionString] => WithBusinessDb.SaveAsync(connectionString),
    ["Dapper", var connectionString] => WithDapper.SaveAsync(connectionString),
#if !NATIVE
    ["EF Core", var connectionString] => WithEfCore.SaveAsync(connectionString),
#endif
    _ => throw new ArgumentException("This program is run by the benchmarks' startup report."),
});
Console.WriteLine("saved");
