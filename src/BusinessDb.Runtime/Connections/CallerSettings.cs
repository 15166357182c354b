using BusinessDb.Values;
using Npgsql;

namespace BusinessDb.Connections;

/// <summary>The settings of <c>WithSettings</c>, and the statement that makes them hold until a transaction ends.</summary>
internal sealed class CallerSettings
{
    // They decide what names and literals mean. The role counts since a search_path may hold "$user", as the default one does.
    private static readonly string[] ReadAtParse =
    [
        "search_path", "role", "session_authorization", "TimeZone", "timezone_abbreviations", "DateStyle", "IntervalStyle",
        "array_nulls", "transform_null_equals", "xmloption",
    ];

    private readonly List<(string Name, string Value)> _pairs;

    private CallerSettings(List<(string Name, string Value)> pairs)
    {
        _pairs = pairs;
        var calls = pairs.Select((_, i) => $"pg_catalog.set_config(${(2 * i) + 1}, ${(2 * i) + 2}, true)");
        Sql = $"SELECT {string.Join(", ", calls)}";

        var scope = pairs.FindAll(pair => ReadAtParse.Contains(pair.Name, StringComparer.OrdinalIgnoreCase));
        ParseScope = scope.Aggregate(0, (hash, pair) => HashCode.Combine(hash, pair));
    }

    public string Sql { get; }

    /// <summary>Tells apart settings under which one text may mean different statements. Otherwise it is 0.</summary>
    public int ParseScope { get; }

    /// <summary>The earlier settings, with each later one added or in the place of its namesake.</summary>
    public static CallerSettings? Combine(CallerSettings? earlier, IEnumerable<(string Name, string Value)> settings)
    {
        List<(string Name, string Value)> pairs = [.. earlier?._pairs ?? []];
        foreach (var (name, value) in settings)
        {
            if (WhyNot(name, value) is { } why)
            {
                throw new ArgumentException(why, nameof(settings));
            }

            if (pairs.FindIndex(pair => Is(pair.Name, name)) is >= 0 and var index)
            {
                pairs[index] = (name, value);
            }
            else
            {
                pairs.Add((name, value));
            }
        }

        return pairs.Count == 0 ? null : new(pairs);
    }

    public NpgsqlBatchCommand ToCommand()
    {
        var command = new NpgsqlBatchCommand(Sql);
        foreach (var (name, value) in _pairs)
        {
            command.Parameters.Add(new NpgsqlParameter<string> { TypedValue = name });
            command.Parameters.Add(new NpgsqlParameter<string> { TypedValue = value });
        }

        return command;
    }

    private static string? WhyNot(string? name, string? value) =>
        string.IsNullOrWhiteSpace(name) || StorableText.WhyNot(name) is not null
            ? "Each setting needs a name, such as \"app.tenant\"."
        // To PostgreSQL, NULL means the default: for a role, the one that logged in.
        : value is null ? $"The setting \"{name}\" is null. Give it a value, which may be empty, or leave it out."
        : StorableText.WhyNot(value) is { } why ? $"The setting \"{name}\" cannot be sent: {why}"
        : Is(name, "transaction_isolation") || name.StartsWith("default_transaction_", StringComparison.OrdinalIgnoreCase)
            ? $"The setting \"{name}\" would come too late, since the transaction has begun by then. Pass an isolation " +
                "level to BeginTransactionAsync, or set \"transaction_read_only\"."
        : Is(name, "client_min_messages") && Is(value, "error")
            ? $"The setting \"{name}\" would hide the warning that no standby confirmed a commit. Set it to \"warning\"."
        : Is(name, "client_encoding") || Is(name, "standard_conforming_strings")
            ? $"The setting \"{name}\" would have the server misread the text that is sent to it. Leave it out."
        : Is(name, "lc_monetary")
            ? $"The setting \"{name}\" changes what a stored amount of money means, so it must be the same for a whole pool."
        : null;

    private static bool Is(string name, string other) => name.Equals(other, StringComparison.OrdinalIgnoreCase);
}
