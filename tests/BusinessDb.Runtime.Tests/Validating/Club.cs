using System.ComponentModel.DataAnnotations;

namespace BusinessDb.Runtime.Tests.Validating;

public static class Club
{
    /// <summary>Members 1 to 4 have the seats 1 to 4.</summary>
    public const string Schema = """
        CREATE TABLE member (
            id serial PRIMARY KEY, email text NOT NULL, seat int NOT NULL, level int NOT NULL DEFAULT 0, sponsor int,
            CONSTRAINT level_is_positive CHECK (level >= 0),
            CONSTRAINT level_is_small CHECK (level < 1000),
            CONSTRAINT "Sponsor exists" FOREIGN KEY (sponsor) REFERENCES member DEFERRABLE INITIALLY DEFERRED,
            CONSTRAINT seat_is_free EXCLUDE (seat WITH =) DEFERRABLE INITIALLY DEFERRED);
        CREATE UNIQUE INDEX email_is_free ON member (lower(email));
        INSERT INTO member (email, seat) VALUES ('a@club', 1), ('b@club', 2), ('c@club', 3), ('d@club', 4);
        """;

    public static IEnumerable<string> Lines(IReadOnlyDictionary<string, string[]> errors) =>
        errors.SelectMany(error => error.Value, (error, message) => $"{error.Key}: {message}");
}

[Validated]
[ConstraintMessage("Sponsor exists", "They still sponsor someone.")]
[FetchSql("SELECT *, xmin FROM member WHERE id = @id")]
[StoreSql("""
    UPDATE member SET email = @email, seat = @seat, level = @level, sponsor = @sponsor
    WHERE id = @id AND xmin = @xmin RETURNING xmin
    """)]
[DeleteSql("DELETE FROM member WHERE id = @id AND xmin = @xmin")]
public sealed partial class Member : IValidatableObject
{
    public partial int Id { get; }

    [Updatable, Required, EmailAddress, Display(Name = "e-mail")]
    [ConstraintMessage("email_is_free", "That address is taken.")]
    public partial string Email { get; set; }

    [Updatable, System.ComponentModel.DataAnnotations.Range(1, 99, ErrorMessage = "There are {2} seats.")]
    [ConstraintMessage("seat_is_free", "That seat is taken.")]
    public partial int Seat { get; set; }

    [Updatable, ConstraintMessage("level_is_positive", "Too low.")]
    public partial int Level { get; set; }

    [Updatable, ConstraintMessage("Sponsor exists", "There is no such member.")]
    public partial int? Sponsor { get; set; }

    [RowVersion]
    public partial uint Xmin { get; }

    [QuerySql("SELECT *, xmin FROM member ORDER BY id")]
    public static partial Task<List<Member>> AllAsync(BusinessDatabase db);

    public IEnumerable<ValidationResult> Validate(ValidationContext validationContext)
    {
        yield return Seat == 13 && Level == 13 ? new("Unlucky.", [nameof(Seat), nameof(Level)]) : ValidationResult.Success!;
        yield return Sponsor == Id ? new("Nobody sponsors themselves.") : ValidationResult.Success!;
    }

    protected override ValueTask OnBeforeSaveAsync(BusinessDatabase db, CancellationToken cancellationToken)
    {
        Email = Email is "default" ? "desk@club" : Email;
        return default;
    }
}

[FetchSql("SELECT *, xmin FROM member WHERE id = @id")]
[StoreSql("UPDATE member SET email = @email WHERE id = @id AND xmin = @xmin RETURNING xmin")]
public sealed partial class Guest
{
    public partial int Id { get; }
    [Updatable, EmailAddress] public partial string Email { get; set; }
    [RowVersion] public partial uint Xmin { get; }
}
