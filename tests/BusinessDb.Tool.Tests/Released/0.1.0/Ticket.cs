namespace Clinic;

/// <summary>Its members have names that later features of BusinessDb use too.</summary>
[FetchSql("SELECT * FROM ticket WHERE id = @id")]
[StoreSql("""
    UPDATE ticket SET is_new = @is_new, errors = @errors, version = nextval('versions')
    WHERE id = @id AND version = @version
    RETURNING version
    """)]
[DeleteSql("SELECT FROM close_ticket(@id, @version)", SelfChecked = true)]
public sealed partial class Ticket
{
    public partial int Id { get; }
    [Updatable] public partial bool IsNew { get; set; }
    [Updatable] public partial string[] Errors { get; set; }
    [RowVersion] public partial long Version { get; }

    [CreateSql("INSERT INTO ticket VALUES (@id, true, '{}', nextval('versions')) RETURNING id")]
    public static partial Task<Ticket> New(BusinessDatabase db, int id);

    public bool Validate() => Errors.Length == 0;

    protected override void OnAfterSave() => Program.Say("saved ticket", Id);
}
