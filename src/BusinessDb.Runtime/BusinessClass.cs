using System.ComponentModel;
using System.Globalization;
using BusinessDb.Connections;
using BusinessDb.Objects;
using BusinessDb.Objects.Documents;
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
        Xmins = Array.FindAll(fields, field => field.IsXmin) is [_, ..] xmins ? xmins : null;
        ParentKey = Array.FindAll(fields, field => field.IsParentKey);
        FieldList = fields.AsReadOnly();
        UpdatableFieldList = Array.FindAll(fields, field => field.IsUpdatable).AsReadOnly();
        Names = new(Name, fields);
        Shapes = new(Name, fields);
        Store = store;
        Delete = delete;
    }

    /// <summary>The <c>[InsertSql]</c> statements.</summary>
    public InsertStatement[] Inserts { get; init; } = [];

    /// <summary>The fields that <c>New</c> takes.</summary>
    public BusinessField[] NewParameters { get; init; } = [];

    /// <summary>The <c>[ChildSql]</c> lists.</summary>
    public ChildRelation[] Lists { get; init; } = [];

    internal Type Type { get; }

    internal string Name { get; }

    internal BusinessField[] Fields { get; }

    internal string FetchSql { get; }

    internal BusinessField[] Key { get; }

    internal BusinessField[] MutableFields { get; }

    /// <summary>The fields whose value may not tell all that their column held.</summary>
    internal BusinessField[] ForgetfulFields { get; }

    internal BusinessField[] Versions { get; }

    /// <summary>The versions that stand for an xmin. Null if there are none.</summary>
    internal BusinessField[]? Xmins { get; }

    internal BusinessField[] ParentKey { get; }

    internal bool IsChild => ParentKey.Length > 0;

    internal bool CanInsert => Inserts.Length > 0;

    /// <summary>Whether its inserts may take turns with another object's. Null before that is first asked.</summary>
    internal bool? MayInterleave { get; set; }

    internal bool CanStore => Store.Length > 0;

    internal bool CanDelete => Delete.Length > 0;

    internal SiblingKeys Siblings => field ??= new(this);

    /// <summary>A row in which each field has its type's default.</summary>
    internal BusinessObject Blank => field ??= MakeBlank();

    internal IReadOnlyList<BusinessField> FieldList { get; }

    internal IReadOnlyList<BusinessField> UpdatableFieldList { get; }

    internal FieldNames Names { get; }

    internal RowShapes Shapes { get; }

    internal SaveStatement[] Store { get; }

    internal SaveStatement[] Delete { get; }

    /// <summary>
    /// Reads the result of the <c>[FetchSql]</c> as plain values, which run no hook and are tracked by no database.
    /// </summary>
    internal abstract IRowSource<BusinessObject> BareRows { get; }

    /// <summary>The same for any other query, whose columns say nothing of how the fields are stored.</summary>
    internal abstract IRowSource<BusinessObject> BareQueryRows { get; }

    /// <summary>The description of a business class.</summary>
    public static BusinessClass<T> Of<T>()
        where T : BusinessObject, IBusinessObject<T> => T.Class;

    /// <summary>Begins a call of the <c>[FetchSql]</c>. The key's values follow.</summary>
    public SqlCall ByKey() => new(Name, FetchSql) { KeyOf = this };

    /// <summary>What the public parameterless constructor throws.</summary>
    public Exception NotConstructible() => new BusinessDbException(
        $"A {Name} stands for a row, so neither 'new', Dapper's Query<{Name}> nor a JSON deserializer can make one. Call " +
        $"{Name}.FetchAsync, {Name}.QueryAsync, a [CreateSql] method or, with [InsertSql], {Name}.New. With Dapper, pass " +
        $"ExecuteReaderAsync's reader to {Name}.ReadAllAsync. For JSON, fetch the object and call ApplyJson. " +
        $"In a unit test, call {Name}.FromValues.");

    /// <summary>
    /// Makes a new object as <c>New</c> does, of values for <see cref="NewParameters"/>. A missing one is null.
    /// </summary>
    internal BusinessObject New(IReadOnlyDictionary<BusinessField, object?> values)
    {
        var made = MakeBlank();
        foreach (var field in NewParameters.Where(field => !field.IsUpdatable))
        {
            field.Put(made, values.GetValueOrDefault(field));
        }

        NewRow.Begin(made);
        foreach (var field in NewParameters.Where(field => field.IsUpdatable))
        {
            field.AssignBoxed(made, values.GetValueOrDefault(field));
        }

        NewRow.End(made, TransactionAttempt.Current);
        return made;
    }

    /// <summary>An instance in which each field has its type's default.</summary>
    internal abstract BusinessObject MakeBlank();

    /// <summary>Plain values of a row and its children, which share no state with it.</summary>
    internal BusinessObject CopyWhole(BusinessObject row)
    {
        var copy = MakeBlank();
        foreach (var field in Fields)
        {
            field.Copy(row.Original, copy);
        }

        foreach (var list in row.Lists)
        {
            copy.Lists[list.Relation.Index].Load([.. list.Stored.Select(list.Relation.Child.CopyWhole)]);
        }

        return copy;
    }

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

    /// <summary>A key that now has another <c>[Context]</c> is another row.</summary>
    internal bool HasSameContext(BusinessObject original, BusinessObject row) =>
        Array.TrueForAll(Fields, field => !field.IsContext || field.SameWhenStored(original, row));

    internal string Describe(BusinessObject row) => Describe(Key.Select(field => field.ColumnFormIn(row)));

    internal string Describe(IEnumerable<object?> key) => $"{Name}({string.Join(", ", Key.Zip(key, KeyPart))})";

    private static string KeyPart(BusinessField field, object? value) => string.Create(
        CultureInfo.InvariantCulture,
        $"{field.Name}={value switch { null or DBNull => "null", byte[] bytes => Convert.ToHexString(bytes), _ => value }}");
}
