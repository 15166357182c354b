using BusinessDb.Tool.ParseTrees;
using Npgsql;
using NpgsqlTypes;

namespace BusinessDb.Tool.Catalog;

/// <summary>Looks things up in the system catalogs, each once and only when it is needed.</summary>
internal sealed class SchemaCatalog(NpgsqlConnection connection)
{
    // The schema that an extension was installed into differs between machines, and says nothing about the type.
    private const string TypeSql = """
        SELECT
            CASE WHEN typnamespace = 'pg_catalog'::regnamespace OR (typtype = 'b' AND EXISTS (
                    SELECT FROM pg_depend WHERE classid = 'pg_type'::regclass AND objid = t.oid AND deptype = 'e'))
                THEN typname::text ELSE format('%s.%I', typnamespace::regnamespace, typname) END,
            coalesce((SELECT oid FROM pg_type WHERE oid = t.typelem AND typarray = t.oid), 0),
            typbasetype, typtypmod, typnotnull,
            CASE typtype WHEN 'e' THEN
                ARRAY(SELECT enumlabel::text FROM pg_enum WHERE enumtypid = t.oid ORDER BY enumsortorder) END
        FROM pg_type t WHERE oid = $1
        """;

    // What users and extensions create is numbered from 16384, in whichever schema.
    private const string RoutineSql = """
        SELECT proname::text, oid < 16384, proisstrict,
            proargtypes::oid[] && '{anyrange,anymultirange,jsonb}'::regtype[]::oid[]
        FROM pg_proc WHERE oid = $1
        """;

    private const string EqualitySql = """
        SELECT oprname = '=' AND (oprcanmerge OR oprcanhash OR oprleft = 'xid'::regtype) FROM pg_operator WHERE oid = $1
        """;

    private readonly Dictionary<uint, Relation> _relations = [];
    private readonly Dictionary<uint, TableHabits> _habits = [];
    private readonly Dictionary<(string Sql, uint Oid), object> _rows = [];

    /// <summary>The labels of the enums that <see cref="TypeName"/> has named.</summary>
    public Dictionary<string, string[]> Enums { get; } = [];

    public Relation Relation(uint oid) =>
        _relations.TryGetValue(oid, out var known) ? known : _relations[oid] = RelationLoader.Load(connection, oid);

    public TableHabits Habits(Relation table) =>
        _habits.TryGetValue(table.Oid, out var known) ? known : _habits[table.Oid] = TableHabits.Load(connection, table.Oid);

    /// <summary>The type beneath any domains and arrays.</summary>
    public PgType BaseType(uint oid) =>
        Type(oid) is var type && Math.Max(type.Base, type.Element) is > 0 and var beneath ? BaseType(beneath) : type;

    public InsertDemands Demands(Relation target) => Row(InsertDemands.Sql, target.Oid, InsertDemands.Read);

    public PgType Type(uint oid) => Row(TypeSql, oid, row => new PgType(
        row.GetString(0),
        row.GetFieldValue<uint>(1),
        row.GetFieldValue<uint>(2),
        row.GetInt32(3),
        row.GetBoolean(4),
        row.IsDBNull(5) ? null : row.GetFieldValue<string[]>(5)));

    /// <summary>A type as a snapshot spells it. A domain is spelled as the type beneath.</summary>
    public string TypeName(uint oid, int modifier)
    {
        var type = Type(oid);
        if (type.Labels is { } labels)
        {
            Enums[type.Name] = labels;
        }

        return type.Base != 0 ? TypeName(type.Base, type.BaseModifier)
            : type.Element != 0 ? TypeName(type.Element, modifier) + "[]"
            : type.Spelled(modifier);
    }

    /// <summary>The function behind a call, an operator or an aggregate.</summary>
    public Routine RoutineOf(Node call) => Row(
        RoutineSql,
        ((string[])["funcid", "opfuncid", "aggfnoid", "winfnoid"]).Max(call.Oid),
        row => new Routine(row.GetString(0), row.GetBoolean(1), row.GetBoolean(2), row.GetBoolean(3)));

    /// <summary>Whether an operator is a true equality, which <c>=</c> on boxes, comparing areas, is not.</summary>
    public bool IsEquality(uint operatorOid) => Row(EqualitySql, operatorOid, row => row.GetBoolean(0));

    private T Row<T>(string sql, uint oid, Func<NpgsqlDataReader, T> read)
        where T : notnull
    {
        if (!_rows.TryGetValue((sql, oid), out var value))
        {
            using var command = new NpgsqlCommand(sql, connection);
            command.Parameters.Add(new() { Value = oid, NpgsqlDbType = NpgsqlDbType.Oid });
            using var reader = command.ExecuteReader();
            _rows[(sql, oid)] = value = reader.Read() ? read(reader) : throw RelationLoader.Dropped();
        }

        return (T)value;
    }
}
