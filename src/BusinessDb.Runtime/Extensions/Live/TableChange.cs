using System.Collections.ObjectModel;

namespace BusinessDb;

/// <summary>What a <see cref="TableChange"/> says has happened.</summary>
public enum TableOperation
{
    /// <summary>Changes to any table may have been missed. Load again whatever you hold.</summary>
    Reset,

    /// <summary>A row was inserted.</summary>
    Insert,

    /// <summary>A row was updated.</summary>
    Update,

    /// <summary>A row was deleted.</summary>
    Delete,

    /// <summary>The table was emptied.</summary>
    Truncate,
}

/// <summary>A committed change that the database has announced.</summary>
public sealed class TableChange
{
    /// <summary>Describes a change. For a <see cref="WatchOptions.Parse"/> of your own.</summary>
    /// <param name="table">The table, best with its schema.</param>
    /// <param name="operation">What happened to it.</param>
    /// <param name="key">The row's key, by column.</param>
    public TableChange(string table, TableOperation operation, IReadOnlyDictionary<string, string?>? key = null)
    {
        ArgumentNullException.ThrowIfNull(table);
        Table = table;
        Operation = operation;
        Key = key ?? ReadOnlyDictionary<string, string?>.Empty;
    }

    /// <summary>The table, as <c>schema.table</c>. Empty for a reset.</summary>
    public string Table { get; }

    /// <summary>What happened.</summary>
    public TableOperation Operation { get; }

    /// <summary>The row's key as text, by column. When it is empty, any row may have changed.</summary>
    public IReadOnlyDictionary<string, string?> Key { get; }

    internal static TableChange Reset { get; } = new("", TableOperation.Reset);

    /// <summary>Whether this is a reset or a change to the given table.</summary>
    /// <param name="table">The table. Case does not count, and a name without a schema stands for any schema.</param>
    public bool Affects(string table)
    {
        ArgumentException.ThrowIfNullOrEmpty(table);
        return Operation is TableOperation.Reset || EndsWithName(Table, table) || EndsWithName(table, Table);
    }

    /// <summary>The operation, the table and the key.</summary>
    public override string ToString() => Operation is TableOperation.Reset
        ? nameof(TableOperation.Reset)
        : $"{Operation} {Table}({string.Join(", ", Key.Select(part => $"{part.Key}={part.Value ?? "null"}"))})";

    // A match too many costs a reload. A match too few would leave stale data on a screen.
    private static bool EndsWithName(string qualified, string name) =>
        qualified.EndsWith(name, StringComparison.OrdinalIgnoreCase)
        && (qualified.Length == name.Length || qualified[^(name.Length + 1)] == '.');
}
