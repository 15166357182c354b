using System.CommandLine;

namespace BusinessDb.Tool.CommandLine;

internal static class OptionRules
{
    /// <summary>Refuses an empty value, as an unset shell variable gives, and an option taken for a value.</summary>
    public static Option<string> NotBlank(this Option<string> option)
    {
        option.Validators.Add(result =>
        {
            if (result.Tokens.Any(token => string.IsNullOrWhiteSpace(token.Value) || token.Value is ['-', '-', ..]))
            {
                result.AddError($"{option.Name} needs a {option.HelpName}.");
            }
        });
        return option;
    }
}
