namespace BusinessDb.Resilience.Tests.Documents;

/// <summary>A document of three levels, whose root holds the sum of its lines.</summary>
[FetchSql("SELECT *, xmin FROM invoice WHERE id = @id")]
[InsertSql("INSERT INTO invoice (tag) VALUES (@tag) RETURNING id")]
[StoreSql("UPDATE invoice SET days = @days, discount = @discount WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[StoreSql(Sum, Unchecked = true)]
[DeleteSql("DELETE FROM invoice WHERE id = @id AND xmin = @xmin")]
internal sealed partial class Invoice
{
    /// <summary>It has no constraint on the total: only <see cref="OnBeforeSaveAsync"/> keeps that under a limit.</summary>
    public const string Schema = """
        CREATE TABLE invoice (
            id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, tag integer NOT NULL,
            days integer NOT NULL DEFAULT 0, discount integer NOT NULL DEFAULT 0, total integer NOT NULL DEFAULT 0);
        CREATE TABLE line (
            id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, invoice_id integer NOT NULL REFERENCES invoice,
            tag integer NOT NULL, cents integer NOT NULL, account integer NOT NULL DEFAULT 0);
        CREATE TABLE tax (
            id integer GENERATED ALWAYS AS IDENTITY PRIMARY KEY, line_id integer NOT NULL REFERENCES line,
            tag integer NOT NULL, rate integer NOT NULL, region integer NOT NULL DEFAULT 0);
        CREATE INDEX ON line (invoice_id);
        CREATE INDEX ON tax (line_id);
        """;

    private const string Sum = """
        UPDATE invoice SET total = (SELECT coalesce(sum(cents), 0) FROM line WHERE invoice_id = @id)
        WHERE id = @id RETURNING total, xmin
        """;

    public partial int Id { get; }

    /// <summary>Tells a test which rows are its own. It is not unique, so only the library keeps a row single.</summary>
    public partial int Tag { get; }

    [Updatable] public partial int Days { get; set; }

    [Updatable] public partial int Discount { get; set; }

    public partial int Total { get; }

    [RowVersion] public partial uint Xmin { get; }

    [ChildSql("SELECT *, xmin FROM line WHERE invoice_id = @id ORDER BY id")]
    public partial ChildList<Line> Lines { get; }

    public int Limit { get; set; } = int.MaxValue;

    /// <summary>A new invoice whose lines have 10 cents and one tax each.</summary>
    public static Invoice WithLines(int tag, int count)
    {
        var invoice = New(tag);
        for (var line = 0; line < count; line++)
        {
            invoice.Lines.Add(Line.Taxed(line, cents: 10));
        }

        return invoice;
    }

    protected override ValueTask OnBeforeSaveAsync(BusinessDatabase db, CancellationToken cancellationToken) =>
        Lines.Sum(line => line.Cents) > Limit ? throw new OverLimitException() : default;
}

[FetchSql("SELECT *, xmin FROM line WHERE id = @id")]
[InsertSql("INSERT INTO line (invoice_id, tag, cents) VALUES (@invoice_id, @tag, @cents) RETURNING id")]
[StoreSql("UPDATE line SET cents = @cents, account = @account WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM line WHERE id = @id AND xmin = @xmin")]
internal sealed partial class Line
{
    public partial int Id { get; }

    [ParentKey] public partial int InvoiceId { get; }

    public partial int Tag { get; }

    [Updatable] public partial int Cents { get; set; }

    [Updatable] public partial int Account { get; set; }

    [RowVersion] public partial uint Xmin { get; }

    [ChildSql("SELECT *, xmin FROM tax WHERE line_id = @id ORDER BY id")]
    public partial ChildList<Tax> Taxes { get; }

    public static Line Taxed(int tag, int cents)
    {
        var line = New(tag, cents);
        line.Taxes.Add(Tax.New(tag, rate: 7));
        return line;
    }
}

[FetchSql("SELECT *, xmin FROM tax WHERE id = @id")]
[InsertSql("INSERT INTO tax (line_id, tag, rate) VALUES (@line_id, @tag, @rate) RETURNING id")]
[StoreSql("UPDATE tax SET rate = @rate, region = @region WHERE id = @id AND xmin = @xmin RETURNING xmin")]
[DeleteSql("DELETE FROM tax WHERE id = @id AND xmin = @xmin")]
internal sealed partial class Tax
{
    public partial int Id { get; }

    [ParentKey] public partial int LineId { get; }

    public partial int Tag { get; }

    [Updatable] public partial int Rate { get; set; }

    [Updatable] public partial int Region { get; set; }

    [RowVersion] public partial uint Xmin { get; }
}

internal sealed class OverLimitException : Exception;
