using System.Net.Mail;

namespace Invoicing.Customers;

/// <summary>A well-formed address in lower case, so that two spellings of one address are equal.</summary>
internal sealed record Email
{
    public Email(string value) =>
        Value = value.Length <= 254 && MailAddress.TryCreate(value, out var parsed) && parsed.Address == value
            ? value.ToLowerInvariant()
            : throw new FormatException("This is not an e-mail address.");

    public string Value { get; }
}
