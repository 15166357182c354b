using System.ComponentModel.DataAnnotations;
using System.ComponentModel.DataAnnotations.Schema;
using Microsoft.EntityFrameworkCore;

namespace BusinessDb.Startup;

internal static class WithEfCore
{
    public static async Task SaveAsync(string connectionString)
    {
        await using var db = new Clinic(new DbContextOptionsBuilder<Clinic>().UseNpgsql(connectionString).Options);
        var person = await db.Set<Person>().FirstAsync(each => each.Pk == 1);
        person.Balance++;
        await db.SaveChangesAsync();
    }

    private sealed class Clinic(DbContextOptions<Clinic> options) : DbContext(options)
    {
        protected override void OnModelCreating(ModelBuilder modelBuilder) => modelBuilder.Entity<Person>();
    }

    [Table("person")]
    private sealed class Person
    {
        [Key, Column("pk")] public int Pk { get; set; }
        [Column("balance")] public decimal Balance { get; set; }
        [Timestamp] public uint Xmin { get; set; }
    }
}
