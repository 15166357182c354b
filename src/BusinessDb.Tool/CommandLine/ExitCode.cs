namespace BusinessDb.Tool.CommandLine;

internal enum ExitCode
{
    Fine = 0,
    ProblemsFound = 1,
    CouldNotRun = 2,
}
