using System.CommandLine;
using System.Text.RegularExpressions;
using BusinessDb.Tool.Connections;

namespace BusinessDb.Tool.CommandLine;

/// <summary>
/// Says what is wrong with a command line. The parser's own messages quote stray arguments, and a stray argument is
/// often a password, so only what has the shape of an option or a command is repeated.
/// </summary>
internal static partial class UsageMistake
{
    public static string? In(ParseResult parsed)
    {
        var command = parsed.CommandResult.Command as ToolCommand;
        if (parsed.UnmatchedTokens is [var stray, ..])
        {
            return OptionName().Match(stray) is { Success: true } option ? $"There is no option {option.Value}."
                : command is null && CommandName().IsMatch(stray) ? $"There is no command '{stray}'."
                : "An argument belongs to no option. Put quotes around a value that has spaces or semicolons.";
        }

        // Refused here, no command can go on to quote it as a folder or a table that it did not find.
        var connections = command is null ? [] : parsed.GetResult(command.Connection)?.Tokens ?? [];
        if (parsed.Tokens.Except(connections).Any(token => ConnectionSettings.HoldsPassword(token.Value)))
        {
            return "An argument holds a password. Give a connection string, in quotes, as the value of --connection.";
        }

        return parsed.Errors is [var first, ..] ? first.Message : null;
    }

    [GeneratedRegex("^(--[A-Za-z-]+|-[A-Za-z])")]
    private static partial Regex OptionName();

    [GeneratedRegex("^[A-Za-z-]+$")]
    private static partial Regex CommandName();
}
