using System.Text.Json;
using System.Text.Json.Serialization;
using BusinessDb;
using BusinessDb.Runtime.Tests.UserTypes.Recipes;
using NodaTime;
using Vogen;

[assembly: ColumnConverter<UriConverter>]

[assembly: ColumnConverter<NodaConverter>]

[assembly: ColumnConverter<SeatsConverter>]

// These are the examples of docs/own-types.md, word for word.
namespace BusinessDb.Runtime.Tests.UserTypes.Recipes;

public readonly record struct TalkId(int Value);

public sealed record Stage(string Room, List<string> Equipment);

[FetchSql("SELECT *, xmin FROM talk WHERE id = @id")]
[StoreSql("UPDATE talk SET slides = @slides, stage = @stage WHERE id = @id AND xmin = @xmin RETURNING xmin")]
public sealed partial class Talk
{
    public partial TalkId Id { get; }                                       // a wrapper: nothing to declare
    [Updatable] public partial Uri? Slides { get; set; }                    // the assembly has a converter for it
    [Updatable, JsonColumn] public partial Stage Stage { get; set; }        // jsonb
    [RowVersion] public partial uint Xmin { get; }
}

public sealed class UriConverter : IColumnConverter<Uri, string>
{
    public static string ToColumn(Uri value) => value.OriginalString;

    public static Uri FromColumn(string column) => new(column);
}

[JsonSourceGenerationOptions(JsonSerializerDefaults.Web, Converters = [typeof(UserTypeJsonConverter)])]
[JsonSerializable(typeof(Talk))]
public sealed partial class ApiJson : JsonSerializerContext;

public sealed class NodaConverter : IColumnConverter<Instant, DateTimeOffset>, IColumnConverter<LocalDate, DateOnly>
{
    public static DateTimeOffset ToColumn(Instant value) => value.ToDateTimeOffset();

    public static Instant FromColumn(DateTimeOffset column) => Instant.FromDateTimeOffset(column);

    public static DateOnly ToColumn(LocalDate value) => value.ToDateOnly();

    public static LocalDate FromColumn(DateOnly column) => LocalDate.FromDateOnly(column);
}

[ValueObject<int>]
public readonly partial struct Seats
{
    private static Validation Validate(int value) => value > 0 ? Validation.Ok : Validation.Invalid("Must be positive.");
}

public sealed class SeatsConverter : IColumnConverter<Seats, int>
{
    public static int ToColumn(Seats value) => value.Value;

    public static Seats FromColumn(int column) => Seats.From(column);
}
