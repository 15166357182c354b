using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;

namespace BusinessDb.Runtime.Tests.Manual;

/// <summary>The examples of docs/settings.md stand in this file, and so are compiled.</summary>
internal static partial class SettingsExamples
{
    internal static async Task PayAsync(BusinessDatabase pool, string tenant, string user)
    {
        var db = pool.WithSettings(("app.tenant", tenant), ("role", "clerk"));
        var invoice = await Invoice.FetchAsync(db, 42);
        invoice.Paid = true;
        await invoice.SaveAsync(db.WithSettings(("app.user", user), ("lock_timeout", "2s")));
    }

    internal static void Register(IServiceCollection services, IConfiguration configuration)
    {
        services.AddBusinessDb(configuration);
        services.AddBusinessDbSettings(scope => [("app.tenant", scope.GetRequiredService<Caller>().Tenant), ("role", "clerk")]);
    }

    public sealed record Caller(string Tenant);

    [FetchSql("SELECT *, xmin FROM invoice WHERE id = @id")]
    [StoreSql("UPDATE invoice SET paid = @paid WHERE id = @id AND xmin = @xmin RETURNING xmin")]
    public sealed partial class Invoice
    {
        public partial int Id { get; }
        [Updatable] public partial bool Paid { get; set; }
        [RowVersion] public partial uint Xmin { get; }
    }
}
