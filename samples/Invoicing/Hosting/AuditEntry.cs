using System.Text.Json;

namespace Invoicing.Hosting;

/// <summary>What the audit trigger recorded of one write: the row after it, or before a delete.</summary>
internal sealed partial record AuditEntry(string Who, DateTimeOffset At, string Action, JsonElement State)
{
    [QuerySql("SELECT who, at, action, state FROM billing.audit WHERE table_name = @table AND row_id = @id ORDER BY id")]
    public static partial Task<List<AuditEntry>> OfAsync(BusinessDatabase db, string table, int id);
}
