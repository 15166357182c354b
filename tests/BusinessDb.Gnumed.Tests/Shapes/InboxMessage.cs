namespace BusinessDb.Gnumed.Tests.Shapes;

/// <summary>
/// The view adds messages that are in no table, and have no key or version. It casts xmin to an integer.
/// </summary>
[FetchSql("SELECT * FROM dem.v_message_inbox WHERE pk_inbox_message = @pk_inbox_message")]
[StoreSql("""
    UPDATE dem.message_inbox SET comment = @comment, importance = @importance, ufk_context = @pk_context
    WHERE pk = @pk_inbox_message AND xmin::text::integer = @xmin_message_inbox
    RETURNING xmin::text::integer AS xmin_message_inbox
    """)]
internal sealed partial class InboxMessage
{
    public partial int? PkInboxMessage { get; }
    public partial bool IsVirtual { get; }
    [Updatable] public partial string? Comment { get; set; }
    [Updatable] public partial int Importance { get; set; }
    [Updatable] public partial int?[]? PkContext { get; set; }
    [RowVersion] public partial int? XminMessageInbox { get; }
}
