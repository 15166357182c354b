using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;

namespace BusinessDb.Benchmarks.Documents;

/// <summary>An invoice for the libraries that map plain classes. The attributes are EF Core's.</summary>
[Table("invoice")]
internal sealed class PlainInvoice
{
    [Column("id")] public int Id { get; set; }
    [Column("customer")] public int Customer { get; set; }
    [Column("note")] public string? Note { get; set; }
    [Timestamp] public uint Xmin { get; set; }
    [ForeignKey(nameof(PlainLine.InvoiceId))] public List<PlainLine> Lines { get; } = [];

    public int Total() => Lines.Sum(line => line.Cents);
}

[Table("line")]
internal sealed class PlainLine
{
    [Column("id")] public int Id { get; set; }
    [Column("invoice_id")] public int InvoiceId { get; set; }
    [Column("text")] public string Text { get; set; } = "";
    [Column("cents")] public int Cents { get; set; }
    [Timestamp] public uint Xmin { get; set; }
}

[Table("payment")]
internal sealed class PlainPayment
{
    [Column("id")] public int Id { get; set; }
    [Column("customer")] public int Customer { get; set; }
    [Column("text")] public string Text { get; set; } = "";
    [Column("cents")] public int Cents { get; set; }
    [Timestamp] public uint Xmin { get; set; }

    public static List<PlainPayment> Many(int count) =>
        [.. Enumerable.Range(1, count).Select(cents => new PlainPayment { Customer = 7, Text = "Cash", Cents = cents })];
}
