using System.Diagnostics;
using BusinessDb.Testing;

// Usage: WithDatabase SCHEMA_FILE COMMAND...
// Runs the command with BUSINESSDB_CONNECTION naming a throwaway database of that schema.
await using var server = await ThrowawayPostgres.StartAsync();
var command = new ProcessStartInfo(Path.GetFullPath(args[1]), args[2..]);
command.Environment["BUSINESSDB_CONNECTION"] = await server.CreateDatabaseAsync(await File.ReadAllTextAsync(args[0]));
using var process = Process.Start(command)!;
await process.WaitForExitAsync();
return process.ExitCode;
