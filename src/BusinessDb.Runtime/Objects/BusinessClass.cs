using System.ComponentModel;
using System.Globalization;

namespace BusinessDb.CompilerServices;

/// <summary>What the generator knows of a business class: its fields and its statements. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class BusinessClass
{
    private readonly string _fetchSql;
    private readonly BusinessField[] _editableFields;

    private protected BusinessClass(
        Type type, BusinessField[] fields, string fetchSql, BusinessField[] key, SaveStatement[] store, SaveStatement[] delete)
    {
        Type = type;
        Name = type.Name;
        Fields = fields;
        Key = key;
        _fetchSql = fetchSql;
        _editableFields = Array.FindAll(fields, field => field.IsUpdatable || field.IsMutable);
        MutableFields = Array.FindAll(fields, field => field.IsMutable);
        Versions = Array.FindAll(fields, field => field.IsRowVersion);
        FieldList = fields.AsReadOnly();
        UpdatableFieldList = Array.FindAll(fields, field => field.IsUpdatable).AsReadOnly();
        Names = new(Name, fields);
        Shapes = new(Name, fields);
        Store = store;
        Delete = delete;
    }

    internal Type Type { get; }

    internal string Name { get; }

    internal BusinessField[] Fields { get; }

    internal BusinessField[] Key { get; }

    internal BusinessField[] MutableFields { get; }

    internal BusinessField[] Versions { get; }

    internal IReadOnlyList<BusinessField> FieldList { get; }

    internal IReadOnlyList<BusinessField> UpdatableFieldList { get; }

    internal FieldNames Names { get; }

    internal RowShapes Shapes { get; }

    internal SaveStatement[] Store { get; }

    internal SaveStatement[] Delete { get; }

    /// <summary>Reads rows as plain values, which run no hook and are tracked by no database.</summary>
    private protected abstract IRowSource<BusinessObject> BareRows { get; }

    /// <summary>The description of a business class.</summary>
    public static BusinessClass<T> Of<T>()
        where T : BusinessObject, IBusinessObject<T> => T.Class;

    /// <summary>Begins a call of the <c>[FetchSql]</c>. The key's values follow.</summary>
    public SqlCall ByKey() => new(Name, _fetchSql);

    /// <summary>What the public parameterless constructor throws.</summary>
    public Exception NotConstructible() => new BusinessDbException(
        $"A {Name} stands for a row that exists, so neither 'new', Dapper's Query<{Name}> nor a JSON deserializer can " +
        $"make one. Call {Name}.FetchAsync, {Name}.QueryAsync or a [CreateSql] method. With Dapper, pass " +
        $"ExecuteReaderAsync's reader to {Name}.ReadAllAsync. For JSON, fetch the object and call ApplyJson. " +
        $"In a unit test, call {Name}.FromValues.");

    internal bool AnyEdited(BusinessObject original, BusinessObject current)
    {
        foreach (var field in _editableFields)
        {
            if (!field.Same(original, current))
            {
                return true;
            }
        }

        return false;
    }

    internal string Describe(BusinessObject row) => Describe(Key.Select(field => field.ValueIn(row)));

    internal string Describe(IEnumerable<object?> key) => $"{Name}({string.Join(", ", Key.Zip(key, KeyPart))})";

    /// <summary>The row that now has the given row's key.</summary>
    internal Task<BusinessObject> FetchRowAsync(BusinessDatabase db, BusinessObject row, CancellationToken cancellation) =>
        ByKeyOf(row).ByKeyAsync(db, this, BareRows, mustExist: true, cancellation)!;

    /// <summary>The same on a connection that is leased already, and null if there is none.</summary>
    internal async Task<BusinessObject?> FindRowAsync(Lease lease, BusinessObject row, CancellationToken cancellation)
    {
        var found = await Query.FirstAsync(lease, ByKeyOf(row), BareRows, cancellation).ConfigureAwait(false);
        return found.Count > 1 ? throw SeveralRows(Describe(row)) : found.Row;
    }

    /// <summary>Runs the fetch for its result's columns alone, so that every field learns its column's type.</summary>
    internal async Task LearnColumnTypesAsync(Lease lease, CancellationToken cancellation)
    {
        var call = new SqlCall(Name, $"SELECT * FROM ({_fetchSql}) AS fetched LIMIT 0");
        foreach (var field in Key)
        {
            call.Add(field.ParameterOf(null));
        }

        await Query.FirstAsync(lease, call, BareRows, cancellation).ConfigureAwait(false);
    }

    internal UnexpectedRowCountException SeveralRows(string subject) => new(
        $"The [FetchSql] of {Name} returned several rows for {subject}. Its parameters must name a unique key.");

    private static string KeyPart(BusinessField field, object? value) => string.Create(
        CultureInfo.InvariantCulture,
        $"{field.Name}={value switch { null or DBNull => "null", byte[] bytes => Convert.ToHexString(bytes), _ => value }}");

    private SqlCall ByKeyOf(BusinessObject row)
    {
        var call = ByKey();
        foreach (var field in Key)
        {
            call.Add(field.ParameterFrom(row));
        }

        return call;
    }
}
