using System.Collections;
using System.ComponentModel.DataAnnotations.Schema;
using System.Net;
using System.Net.NetworkInformation;
using System.Numerics;
using NpgsqlTypes;

namespace BusinessDb.Runtime.Tests.Values;

public enum Mood
{
    Fine,
    VerySad,
    [PgName("so, \"so\"")] SoSo,
}

[Flags]
public enum Rights
{
    None = 0,
    Read = 1,
    Write = 2,
}

public static class ValueTables
{
    public const string Schema = $"""
        CREATE TYPE mood AS ENUM ('fine', 'very_sad', 'so, "so"', 'secret');
        CREATE TYPE "Odd Mood" AS ENUM ('fine', 'very_sad');
        CREATE DOMAIN positive AS int CHECK (VALUE > 0);
        CREATE DOMAIN email AS text CHECK (VALUE LIKE '%@%');
        {Scalars.Schema} {Times.Schema} {Arrays.Schema} {Specials.Schema}
        """;
}

/// <summary>Numbers, texts, domains and enums.</summary>
[FetchSql("SELECT *, xmin FROM scalars WHERE pk = @pk")]
[StoreSql("""
    UPDATE scalars SET
        flag = @flag, tiny = @tiny, octet = @octet, small = @small, word = @word, number = @number,
        dword = @dword, big = @big, qword = @qword, huge = @huge, light = @light, heavy = @heavy, money = @money,
        letter = @letter, words = @words, limited = @limited, padded = @padded, id = @id, bytes = @bytes,
        doc = @doc, docb = @docb, counted = @counted, counted_by_name = @counted_by_name, mail = @mail,
        mail_by_name = @mail_by_name, mood = @mood, mood_by_name = @mood_by_name, mood_text = @mood_text,
        mood_number = @mood_number, mood_label = @mood_label, quoted = @quoted, rights = @rights
    WHERE pk = @pk AND xmin = @xmin RETURNING xmin
    """)]
public sealed partial class Scalars
{
    public const string Schema = """
        CREATE TABLE scalars (
            pk int PRIMARY KEY, flag boolean, tiny smallint, octet smallint, small smallint, word integer,
            number integer, dword bigint, big bigint, qword numeric, huge numeric, light real, heavy float8,
            money numeric, letter char(1), words text, limited varchar(5), padded char(3), id uuid, bytes bytea,
            doc json, docb jsonb, counted positive, counted_by_name positive, mail email, mail_by_name email,
            mood mood, mood_by_name mood, mood_text text, mood_number smallint, mood_label mood,
            quoted "Odd Mood", rights integer);
        INSERT INTO scalars VALUES (1);
        """;

    public partial int Pk { get; }
    [RowVersion] public partial uint Xmin { get; }
    [Updatable] public partial bool? Flag { get; set; }
    [Updatable] public partial sbyte? Tiny { get; set; }
    [Updatable] public partial byte? Octet { get; set; }
    [Updatable] public partial short? Small { get; set; }
    [Updatable] public partial ushort? Word { get; set; }
    [Updatable] public partial int? Number { get; set; }
    [Updatable] public partial uint? Dword { get; set; }
    [Updatable] public partial long? Big { get; set; }
    [Updatable] public partial ulong? Qword { get; set; }
    [Updatable] public partial BigInteger? Huge { get; set; }
    [Updatable] public partial float? Light { get; set; }
    [Updatable] public partial double? Heavy { get; set; }
    [Updatable] public partial decimal? Money { get; set; }
    [Updatable] public partial char? Letter { get; set; }
    [Updatable] public partial string? Words { get; set; }
    [Updatable, Column(TypeName = "varchar(5)")] public partial string? Limited { get; set; }
    [Updatable, Column(TypeName = "char(3)")] public partial string? Padded { get; set; }
    [Updatable] public partial Guid? Id { get; set; }
    [Updatable] public partial byte[]? Bytes { get; set; }
    [Updatable, Column(TypeName = "json")] public partial string? Doc { get; set; }
    [Updatable, Column(TypeName = "jsonb")] public partial string? Docb { get; set; }
    [Updatable] public partial int? Counted { get; set; }
    [Updatable, Column(TypeName = "public.positive")] public partial int? CountedByName { get; set; }
    [Updatable] public partial string? Mail { get; set; }
    [Updatable, Column(TypeName = "email")] public partial string? MailByName { get; set; }
    [Updatable] public partial Mood? Mood { get; set; }
    [Updatable, Column(TypeName = "public.mood")] public partial Mood? MoodByName { get; set; }
    [Updatable] public partial Mood? MoodText { get; set; }
    [Updatable, Column(TypeName = "smallint")] public partial Mood? MoodNumber { get; set; }
    [Updatable, Column(TypeName = "mood")] public partial string? MoodLabel { get; set; }
    [Updatable, Column(TypeName = "\"Odd Mood\"")] public partial Mood? Quoted { get; set; }
    [Updatable, Column(TypeName = "int4")] public partial Rights? Rights { get; set; }
}

/// <summary>Dates and times.</summary>
[FetchSql("SELECT *, xmin FROM times WHERE pk = @pk")]
[StoreSql("""
    UPDATE times SET
        born = @born, opens = @opens, zoned = @zoned, plain = @plain, plain_by_name = @plain_by_name,
        midnight = @midnight, instant = @instant, span = @span, age = @age, stay = @stay, visit = @visit,
        season = @season
    WHERE pk = @pk AND xmin = @xmin RETURNING xmin
    """)]
public sealed partial class Times
{
    public const string Schema = """
        CREATE TABLE times (
            pk int PRIMARY KEY, born date, opens time, zoned timestamptz, plain timestamp,
            plain_by_name timestamp(6), midnight date, instant timestamptz, span interval, age interval,
            stay tsrange, visit tstzrange, season daterange);
        INSERT INTO times VALUES (1);
        """;

    public partial int Pk { get; }
    [RowVersion] public partial uint Xmin { get; }
    [Updatable] public partial DateOnly? Born { get; set; }
    [Updatable] public partial TimeOnly? Opens { get; set; }
    [Updatable] public partial DateTime? Zoned { get; set; }
    [Updatable] public partial DateTime? Plain { get; set; }
    [Updatable, Column(TypeName = "timestamp(6) without time zone")] public partial DateTime? PlainByName { get; set; }
    [Updatable] public partial DateTime? Midnight { get; set; }
    [Updatable] public partial DateTimeOffset? Instant { get; set; }
    [Updatable] public partial TimeSpan? Span { get; set; }
    [Updatable] public partial NpgsqlInterval? Age { get; set; }
    [Updatable] public partial NpgsqlRange<DateTime>? Stay { get; set; }
    [Updatable] public partial NpgsqlRange<DateTimeOffset>? Visit { get; set; }
    [Updatable] public partial NpgsqlRange<DateOnly>? Season { get; set; }
}

/// <summary>Arrays and multiranges.</summary>
[FetchSql("SELECT *, xmin FROM arrays WHERE pk = @pk")]
[StoreSql("""
    UPDATE arrays SET
        numbers = @numbers, gaps = @gaps, texts = @texts, blobs = @blobs, ids = @ids, amounts = @amounts,
        moods = @moods, moods_by_name = @moods_by_name, mood_texts = @mood_texts, mood_numbers = @mood_numbers,
        docs = @docs, counts = @counts, plains = @plains, zoneds = @zoneds, instants = @instants, days = @days,
        ranges = @ranges, multi = @multi, stays = @stays
    WHERE pk = @pk AND xmin = @xmin RETURNING xmin
    """)]
public sealed partial class Arrays
{
    public const string Schema = """
        CREATE TABLE arrays (
            pk int PRIMARY KEY, numbers int[], gaps bigint[], texts text[], blobs bytea[], ids uuid[],
            amounts numeric[], moods mood[], moods_by_name mood[], mood_texts text[], mood_numbers int[],
            docs jsonb[], counts positive[], plains timestamp[], zoneds timestamptz[], instants timestamptz[],
            days date[], ranges int4range[], multi int4multirange, stays tsmultirange);
        INSERT INTO arrays VALUES (1);
        """;

    public partial int Pk { get; }
    [RowVersion] public partial uint Xmin { get; }
    [Updatable] public partial int[]? Numbers { get; set; }
    [Updatable] public partial long?[]? Gaps { get; set; }
    [Updatable] public partial string?[]? Texts { get; set; }
    [Updatable] public partial byte[][]? Blobs { get; set; }
    [Updatable] public partial Guid[]? Ids { get; set; }
    [Updatable] public partial decimal?[]? Amounts { get; set; }
    [Updatable] public partial Mood?[]? Moods { get; set; }
    [Updatable, Column(TypeName = "mood[]")] public partial Mood[]? MoodsByName { get; set; }
    [Updatable] public partial Mood[]? MoodTexts { get; set; }
    [Updatable, Column(TypeName = "int[]")] public partial Mood[]? MoodNumbers { get; set; }
    [Updatable, Column(TypeName = "jsonb[]")] public partial string[]? Docs { get; set; }
    [Updatable] public partial int[]? Counts { get; set; }
    [Updatable] public partial DateTime[]? Plains { get; set; }
    [Updatable] public partial DateTime?[]? Zoneds { get; set; }
    [Updatable] public partial DateTimeOffset[]? Instants { get; set; }
    [Updatable] public partial DateOnly[]? Days { get; set; }
    [Updatable] public partial NpgsqlRange<int>[]? Ranges { get; set; }
    [Updatable, Column(TypeName = "int4multirange")] public partial NpgsqlRange<int>[]? Multi { get; set; }
    [Updatable, Column(TypeName = "tsmultirange")] public partial NpgsqlRange<DateTime>[]? Stays { get; set; }
}

/// <summary>Npgsql's own types.</summary>
[FetchSql("SELECT *, xmin FROM specials WHERE pk = @pk")]
[StoreSql("""
    UPDATE specials SET
        spot = @spot, area = @area, route = @route, ring = @ring, host = @host, masked = @masked,
        network = @network, mac = @mac, bits = @bits, dose = @dose, search = @search
    WHERE pk = @pk AND xmin = @xmin RETURNING xmin
    """)]
public sealed partial class Specials
{
    public const string Schema = """
        CREATE TABLE specials (
            pk int PRIMARY KEY, spot point, area polygon, route path, ring circle, host inet, masked inet,
            network cidr, mac macaddr, bits varbit, dose numrange, search tsquery);
        INSERT INTO specials VALUES (1);
        """;

    public partial int Pk { get; }
    [RowVersion] public partial uint Xmin { get; }
    [Updatable] public partial NpgsqlPoint? Spot { get; set; }
    [Updatable] public partial NpgsqlPolygon? Area { get; set; }
    [Updatable] public partial NpgsqlPath? Route { get; set; }
    [Updatable] public partial NpgsqlCircle? Ring { get; set; }
    [Updatable] public partial IPAddress? Host { get; set; }
    [Updatable] public partial NpgsqlInet? Masked { get; set; }
    [Updatable] public partial IPNetwork? Network { get; set; }
    [Updatable] public partial PhysicalAddress? Mac { get; set; }
    [Updatable] public partial BitArray? Bits { get; set; }
    [Updatable] public partial NpgsqlRange<decimal>? Dose { get; set; }
    [Updatable] public partial NpgsqlTsQuery? Search { get; set; }
}
