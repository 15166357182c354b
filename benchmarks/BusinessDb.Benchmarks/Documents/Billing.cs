namespace BusinessDb.Benchmarks.Documents;

/// <summary>The work on invoices and their lines, done with one library as well as we know how.</summary>
internal abstract class Billing : IAsyncDisposable
{
    public const int Lines = 20;

    /// <summary>Invoice n has twenty lines of n cents. The last is there to be edited.</summary>
    public const int Invoices = 1000;

    public static readonly string Schema = $"""
        CREATE TABLE invoice (id int PRIMARY KEY, customer int NOT NULL, note text) WITH (fillfactor = 45);
        CREATE TABLE line (
            id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, invoice_id int NOT NULL REFERENCES invoice,
            text text NOT NULL, cents int NOT NULL);
        CREATE INDEX ON line (invoice_id);
        CREATE TABLE payment (
            id int GENERATED ALWAYS AS IDENTITY PRIMARY KEY, customer int NOT NULL, text text NOT NULL, cents int NOT NULL);
        INSERT INTO invoice SELECT n, n % 50, 'Invoice ' || n FROM generate_series(1, {Invoices}) n;
        INSERT INTO line (invoice_id, text, cents)
            SELECT id, 'Line ' || n, id FROM invoice, generate_series(1, {Lines}) n ORDER BY id, n;
        """;

    /// <returns>The sum of its lines.</returns>
    public abstract Task<int> FetchAsync(int id);

    /// <returns>The sum of the lines of the first so many invoices, which are ready to edit.</returns>
    public abstract Task<int> QueryAsync(int count);

    /// <summary>Reads the invoice that <see cref="EditAndSaveAsync"/> works on.</summary>
    public abstract Task LoadAsync(int id);

    /// <summary>Adds a cent to the first line and replaces the last, checking their versions and the invoice's.</summary>
    public abstract Task EditAndSaveAsync();

    /// <summary>Inserts payments of 1, 2, … cents, all or none, and learns the key and version of each.</summary>
    /// <returns>The sum of their keys.</returns>
    public abstract Task<long> InsertAsync(int count);

    public abstract ValueTask DisposeAsync();
}
