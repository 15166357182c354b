using System.Text.Json;
using System.Text.Json.Serialization.Metadata;
using BusinessDb.CompilerServices;
using Npgsql;

namespace BusinessDb.Values.Users;

/// <summary>A value that is stored as JSON.</summary>
/// <param name="text">Sends and reads the JSON's text.</param>
/// <param name="contract">How it is serialized. It is found on first use, so that a mistake is one field's alone.</param>
/// <param name="isBinary">It is a <c>jsonb</c>, which keeps neither spaces nor the order of members.</param>
/// <param name="isNullable">JSON's own <c>null</c> may be read.</param>
/// <param name="read">In the map that recalls one cell, what that held.</param>
internal sealed class JsonMap<T>(
    ValueMap<string> text, Lazy<JsonTypeInfo<T>> contract, bool isBinary, bool isNullable, string? read = null)
    : UserMap<T, string>(text), IUserType
{
    public override UserKind Kind => UserKind.Json;

    JsonTypeInfo IUserType.Json => contract.Value;

    internal override bool IsMutable => typeof(T) != typeof(JsonElement) && base.IsMutable;

    internal override bool CanReadAsNull => isNullable;

    public static JsonMap<T> Of(string sqlType, bool isNullable, Func<JsonTypeInfo<T>> contract)
    {
        var type = new SqlType(sqlType);
        return new(new ClassMap<string>(type), new(contract), isBinary: type.Name is not ("json" or "text"), isNullable);
    }

    internal override ValueMap<T>? Recall(Cell cell, Layout layout) => layout is Layout.Single
        ? new JsonMap<T>(Stored, contract, isBinary, isNullable, Stored.Read(cell))
        : base.Recall(cell, layout);

    internal override ValueMap<T>? AfterSending(T value) =>
        read is null ? this : new JsonMap<T>(Stored, contract, isBinary, isNullable, TextOf(value));

    internal override NpgsqlParameter Write(T value, ColumnType column) => Stored.Write(Storable(TextOf(value)), column);

    internal override NpgsqlParameter WriteNull(ColumnType column) =>
        read?.Trim() is "null" && Load(read) is null ? Stored.Write(read, column) : Stored.WriteNull(column);

    protected override string ToColumn(T value) => JsonSerializer.Serialize(value, WholeTextConverter.In(contract.Value));

    protected override T FromColumn(string column) => JsonSerializer.Deserialize(column, contract.Value)!;

    protected override UserMap<T, string> Over(ValueMap<string> other) => new JsonMap<T>(other, contract, isBinary, isNullable);

    protected override string Explain(Exception error, bool isReading) => isReading
        ? $"its JSON does not fit {TypeNames.Of(typeof(T))} ({error.GetType().Name}). Correct the stored value, or the type."
        : $"this {TypeNames.Of(typeof(T))} cannot be written as JSON ({error.GetType().Name}). Correct the value, or the type.";

    protected override bool SameColumn(string left, string right, bool whenStored) =>
        left == right || ((isBinary || whenStored) && JsonElement.DeepEquals(JsonText.Parse(left), JsonText.Parse(right)));

    // An escaped backslash may stand before "u0000" as well.
    private string Storable(string json) =>
        isBinary && json.Replace(@"\\", "", StringComparison.Ordinal).Contains(@"\u0000", StringComparison.Ordinal)
            ? throw new ValueException("it holds a NUL character, which PostgreSQL does not store in jsonb. Remove it.")
            : json;

    private string TextOf(T value)
    {
        var now = Store(value);
        var before = read is not null && Load(read) is { } original ? Store(original) : null;
        if (before is not null && SameColumn(before, now, whenStored: false))
        {
            return read!;
        }

        // A JsonElement or a JsonNode knows all its members, and in what order they stand.
        if (JsonText.IsTree(typeof(T)))
        {
            return now;
        }

        if (!ReadsAs(now, now))
        {
            throw new ValueException(
                $"this {TypeNames.Of(typeof(T))} would not be read back from its JSON as it is. Give each of its properties a " +
                "setter or a constructor parameter, and leave out no value that differs from the property's initial one.");
        }

        if (before is null)
        {
            return now;
        }

        var ignoresCase = contract.Value.Options.PropertyNameCaseInsensitive;
        JsonDifference[] ways = [new(isBinary, ignoresCase, isThorough: false), new(isBinary, true, isThorough: true)];
        foreach (var difference in ways)
        {
            if (difference.Apply(read!, before, now) is var edited && ReadsAs(edited, now))
            {
                return edited;
            }
        }

        throw new ValueException(
            $"a stored member that {TypeNames.Of(typeof(T))} reads but does not write would undo this edit. Remove that member " +
            "in SQL, or let the type write it.");
    }

    private bool ReadsAs(string json, string wanted) =>
        Load(isBinary ? JsonText.InBinaryOrder(json) : json) is { } value && SameColumn(Store(value), wanted, whenStored: true);
}
