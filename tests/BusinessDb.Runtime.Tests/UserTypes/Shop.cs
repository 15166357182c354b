using System.ComponentModel.DataAnnotations.Schema;
using System.Globalization;
using System.Security.Cryptography;
using System.Text;
using BusinessDb;
using BusinessDb.Runtime.Tests.UserTypes;
using BusinessDb.Runtime.Tests.Values;

[assembly: ColumnConverter<EmailConverter>]
[assembly: ColumnConverter<LabelsConverter>]

namespace BusinessDb.Runtime.Tests.UserTypes;

public readonly record struct CustomerId(int Value);

public readonly record struct Temper(Mood Value);

public readonly record struct Deadline(DateOnly Value);

public sealed record Sku(string Value)
{
    public string Value { get; } = Value.Contains('!') ? throw new ArgumentException(Value) : Value.Trim();
}

/// <summary>It has no <c>Equals</c>, can be edited in place, and forgets the letter case that it was read in.</summary>
public sealed class Email(string user, string host)
{
    public string User { get; set; } = user;

    public string Host { get; } = host.ToLowerInvariant();
}

public sealed class EmailConverter : IColumnConverter<Email, string>
{
    public static string ToColumn(Email value) =>
        value.User.Length > 0 ? $"{value.User}@{value.Host}" : throw new ArgumentException(value.Host);

    public static Email FromColumn(string column) =>
        column.Split('@') is [var user, var host] ? new(user, host) : throw new KeyNotFoundException(column);
}

public sealed class Labels : List<string>;

public sealed class LabelsConverter : IColumnConverter<Labels, string[]>
{
    public static string[] ToColumn(Labels value) => [.. value];

    public static Labels FromColumn(string[] column) => [.. column];
}

/// <summary>Like encryption, it never gives the same column twice.</summary>
public sealed class Salted : IColumnConverter<string, byte[]>
{
    public static byte[] ToColumn(string value) => [.. RandomNumberGenerator.GetBytes(8), .. Encoding.UTF8.GetBytes(value)];

    public static string FromColumn(byte[] column) => Encoding.UTF8.GetString(column.AsSpan(8));
}

public sealed class AsText : IColumnConverter<CustomerId, string>
{
    static string IColumnConverter<CustomerId, string>.ToColumn(CustomerId value) => $"C{value.Value}";

    static CustomerId IColumnConverter<CustomerId, string>.FromColumn(string column) =>
        new(int.Parse(column[1..], CultureInfo.InvariantCulture));
}

public sealed record Contact(CustomerId Id, Email? Email, [ColumnConverter<Salted>] string? Secret);

[FetchSql("SELECT *, xmin FROM customer WHERE id = @id")]
[StoreSql("""
    UPDATE customer SET
        name = @name, sponsor = @sponsor, friends = @friends, temper = @temper, due = @due, sku = @sku, email = @email,
        copies = @copies, labels = @labels, secret = @secret, legacy = @legacy
    WHERE id = @id AND xmin = @xmin RETURNING xmin
    """, AllColumns = true)]
public sealed partial class Customer
{
    public const string Schema = """
        CREATE TABLE customer (
            id serial PRIMARY KEY, name text NOT NULL DEFAULT '', sponsor int, friends int[], temper smallint, due date, sku text,
            email text, copies text[], labels text[], secret bytea, legacy text);
        INSERT INTO customer (name, email) VALUES ('Ada', 'ada@Example.ORG');
        """;

    public partial CustomerId Id { get; }
    [Updatable] public partial string Name { get; set; }
    [Updatable] public partial CustomerId? Sponsor { get; set; }
    [Updatable] public partial CustomerId?[]? Friends { get; set; }
    [Updatable, Column(TypeName = "smallint")] public partial Temper? Temper { get; set; }
    [Updatable] public partial Deadline? Due { get; set; }
    [Updatable] public partial Sku? Sku { get; set; }
    [Updatable] public partial Email? Email { get; set; }
    [Updatable] public partial Email[]? Copies { get; set; }
    [Updatable] public partial Labels? Labels { get; set; }
    [Updatable, ColumnConverter<Salted>] public partial string? Secret { get; set; }
    [Updatable, ColumnConverter<AsText>] public partial CustomerId? Legacy { get; set; }
    [RowVersion] public partial uint Xmin { get; }

    [CreateSql("INSERT INTO customer (email, secret, sponsor, legacy) VALUES (@email, @secret, @by, @legacy) RETURNING id")]
    public static partial Task<Customer> CreateAsync(
        BusinessDatabase db, Email email, string secret, CustomerId? by, CustomerId legacy);

    [QuerySql("SELECT id FROM customer WHERE id = ANY(@ids) OR email = ANY(@emails) ORDER BY id")]
    public static partial Task<IReadOnlyList<CustomerId>> IdsAsync(
        BusinessDatabase db, IEnumerable<CustomerId> ids, Email?[] emails);

    [QuerySql("SELECT email FROM customer WHERE legacy = @code")]
    public static partial Task<Email?> EmailAsync(BusinessDatabase db, [ColumnConverter<AsText>] CustomerId code);

    [QuerySql("SELECT legacy FROM customer WHERE id = @id")]
    [return: ColumnConverter<AsText>]
    public partial Task<CustomerId?> LegacyAsync(BusinessDatabase db);

    [QuerySql("SELECT id, email, secret FROM customer ORDER BY id")]
    public static partial Task<List<Contact>> ContactsAsync(BusinessDatabase db);
}
