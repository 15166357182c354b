using System.ComponentModel;
using System.Globalization;
using BusinessDb.Objects;
using BusinessDb.Reading;

namespace BusinessDb.CompilerServices;

/// <summary>What the generator knows of a business class: its fields and its statements. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class BusinessClass
{
    private readonly BusinessField[] _editableFields;

    private protected BusinessClass(
        Type type, BusinessField[] fields, string fetchSql, BusinessField[] key, SaveStatement[] store, SaveStatement[] delete)
    {
        Type = type;
        Name = type.Name;
        Fields = fields;
        Key = key;
        FetchSql = fetchSql;
        _editableFields = Array.FindAll(fields, field => field.IsUpdatable || field.IsMutable);
        MutableFields = Array.FindAll(fields, field => field.IsMutable);
        ForgetfulFields = Array.FindAll(fields, field => field.CanForget);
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

    internal string FetchSql { get; }

    internal BusinessField[] Key { get; }

    internal BusinessField[] MutableFields { get; }

    /// <summary>The fields whose value may not tell all that their column held.</summary>
    internal BusinessField[] ForgetfulFields { get; }

    internal BusinessField[] Versions { get; }

    internal IReadOnlyList<BusinessField> FieldList { get; }

    internal IReadOnlyList<BusinessField> UpdatableFieldList { get; }

    internal FieldNames Names { get; }

    internal RowShapes Shapes { get; }

    internal SaveStatement[] Store { get; }

    internal SaveStatement[] Delete { get; }

    /// <summary>Reads rows as plain values, which run no hook and are tracked by no database.</summary>
    internal abstract IRowSource<BusinessObject> BareRows { get; }

    /// <summary>The description of a business class.</summary>
    public static BusinessClass<T> Of<T>()
        where T : BusinessObject, IBusinessObject<T> => T.Class;

    /// <summary>Begins a call of the <c>[FetchSql]</c>. The key's values follow.</summary>
    public SqlCall ByKey() => new(Name, FetchSql) { KeyOf = this };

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

    internal string Describe(BusinessObject row) => Describe(Key.Select(field => field.ColumnFormIn(row)));

    internal string Describe(IEnumerable<object?> key) => $"{Name}({string.Join(", ", Key.Zip(key, KeyPart))})";

    private static string KeyPart(BusinessField field, object? value) => string.Create(
        CultureInfo.InvariantCulture,
        $"{field.Name}={value switch { null or DBNull => "null", byte[] bytes => Convert.ToHexString(bytes), _ => value }}");
}
