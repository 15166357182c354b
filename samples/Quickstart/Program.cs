using BusinessDb;
using BusinessDb.Testing;
using Quickstart;

Console.WriteLine("Starting a throwaway PostgreSQL...");
await using var server = await ThrowawayPostgres.StartAsync();
var schema = await File.ReadAllTextAsync(Path.Combine(AppContext.BaseDirectory, "schema.sql"));
await using var db = BusinessDatabase.Create(await server.CreateDatabaseAsync(schema));

var atTheDesk = await Patient.FetchAsync(db, 1);
var onTheWard = await Patient.FetchAsync(db, 1);
Console.WriteLine($"The desk and the ward both open {atTheDesk}: {atTheDesk.Name}, {atTheDesk.City}.");

atTheDesk.Name = "Ada Example";
atTheDesk.City = "Leipzig";
await atTheDesk.SaveAsync(db);
Console.WriteLine("The desk saves a new name and a new city, into two tables.");

onTheWard.Born = new DateOnly(1980, 1, 2);
try
{
    await onTheWard.SaveAsync(db);
}
catch (ConcurrencyConflictException refused)
{
    Console.WriteLine($"The ward's stale save is refused:\n\n{refused.Conflict.Format()}\n");
    if (refused.Conflict.TryMerge())
    {
        await onTheWard.SaveAsync(db);
        Console.WriteLine("They changed different fields, so the ward merges and saves.");
    }
}

var stored = await Patient.FetchAsync(db, 1);
Console.WriteLine($"No edit was lost: {stored.Name}, born {stored.Born:O}, {stored.City}.");
