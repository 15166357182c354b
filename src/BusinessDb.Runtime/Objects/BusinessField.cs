using BusinessDb.CompilerServices;
using BusinessDb.Values;
using BusinessDb.Values.Users;
using Npgsql;

namespace BusinessDb;

/// <summary>One field of a business class: a partial property and its column.</summary>
public abstract class BusinessField
{
    private readonly FieldRoles _roles;

    private protected BusinessField(int index, string name, string columnName, FieldRoles roles)
    {
        Index = index;
        Name = name;
        ColumnName = columnName;
        _roles = roles;
    }

    /// <summary>The property's name.</summary>
    public string Name { get; }

    /// <summary>The column's name.</summary>
    public string ColumnName { get; }

    /// <summary>The property's type.</summary>
    public abstract Type ValueType { get; }

    /// <summary>Whether the field is <c>[Updatable]</c>.</summary>
    public abstract bool IsUpdatable { get; }

    /// <summary>Whether the field may be null.</summary>
    public abstract bool IsNullable { get; }

    /// <summary>Whether the field is a <c>[RowVersion]</c>.</summary>
    public bool IsRowVersion => (_roles & FieldRoles.Version) != 0;

    /// <summary>The column's name and <c>ASC</c>, for <c>ORDER BY</c>.</summary>
    public SqlFragment Ascending => field ??= new([this, " ASC"]);

    /// <summary>The column's name and <c>DESC</c>, for <c>ORDER BY</c>.</summary>
    public SqlFragment Descending => field ??= new([this, " DESC"]);

    internal int Index { get; }

    internal bool IsContext => (_roles & FieldRoles.Context) != 0;

    internal bool IsParentKey => (_roles & FieldRoles.ParentKey) != 0;

    internal bool IsXmin => IsRowVersion && (ValueType == typeof(uint) || ValueType == typeof(uint?));

    internal bool HasNonPublicSetter => (_roles & FieldRoles.NonPublicSetter) != 0;

    internal bool IsPublic => (_roles & FieldRoles.NonPublic) == 0;

    internal abstract BusinessClass Class { get; }

    internal abstract bool IsMutable { get; }

    internal abstract bool NeedsColumnType { get; }

    internal abstract bool CanForget { get; }

    internal abstract IUserType? UserType { get; }

    /// <summary>The type of its column in the <c>[FetchSql]</c>. Until that has run, it is the last query's, or null.</summary>
    internal ColumnType? SeenAs { get; set; }

    /// <summary><see cref="SeenAs"/> is from the <c>[FetchSql]</c>, and not from a query that may have cast the column.</summary>
    internal bool IsSeenInFetch { get; set; }

    /// <summary>The column gives every number the same scale, so 10 in place of 10.00 is no edit.</summary>
    internal bool HasFixedScale { get; set; }

    /// <summary>How a value is sent depends on the column's type, and the <c>[FetchSql]</c> has not told that yet.</summary>
    internal bool IsColumnTypeInDoubt => !IsSeenInFetch && (SeenAs is ColumnType.PaddedText || NeedsColumnType);

    internal string QualifiedName => $"{Class.Name}.{Name}";

    /// <summary>Finds a public field by a name that may come from a client, as for a sort order.</summary>
    /// <typeparam name="T">The field's class.</typeparam>
    /// <param name="name">Its property's or its column's name. Case and underscores do not count.</param>
    /// <exception cref="ArgumentException">No public field has that name. The message lists those that there are.</exception>
    public static BusinessField Named<T>(string name)
        where T : BusinessObject, IBusinessObject<T>
    {
        ArgumentNullException.ThrowIfNull(name);
        var (field, problem) = T.Class.Names.OfPublicFields.Find(name, toSet: false);
        return field ?? throw new ArgumentException(problem, nameof(name));
    }

    /// <summary>The property's name.</summary>
    public override string ToString() => Name;

    // An instance's stored values are reached without its accessors, so these work on copies as well.

    /// <summary>The value, boxed. A mutable one is copied.</summary>
    internal abstract object? ValueIn(BusinessObject row);

    /// <summary>The value in built-in types alone, as an id's number.</summary>
    internal object? ColumnFormIn(BusinessObject row) => ColumnFormOf(ValueIn(row));

    internal object? ColumnFormOf(object? value) => UserType.ColumnFormOf(value);

    internal abstract bool IsNullIn(BusinessObject row);

    internal abstract bool Same(BusinessObject left, BusinessObject right);

    /// <summary>Like <see cref="Same"/>, but a number's scale counts on any column.</summary>
    internal abstract bool Identical(BusinessObject left, BusinessObject right);

    internal abstract bool SameWhenStored(BusinessObject left, BusinessObject right);

    internal abstract void Copy(BusinessObject from, BusinessObject to);

    /// <summary>Stores a boxed value of the field's type.</summary>
    internal abstract void Put(BusinessObject row, object? value);

    /// <summary>A hash that is equal for values that are <see cref="SameWhenStored"/>.</summary>
    internal abstract int HashIn(BusinessObject row);

    internal abstract void ReadInto(BusinessObject row, Cell cell);

    /// <summary>Lets a row keep what the value that it has just read from a cell does not tell of that cell.</summary>
    internal abstract void Recall(BusinessObject row, Cell cell);

    /// <summary>After an edit was stored and not read back, what a row keeps of the cell must be what was sent.</summary>
    internal abstract void RecallAsSent(BusinessObject original, BusinessObject sent, BusinessObject stored);

    internal abstract NpgsqlParameter ParameterFrom(BusinessObject row);

    internal abstract NpgsqlParameter ParameterOf(object? value);

    internal abstract string? WhyNotStorable(ColumnType column);

    // These act as the property's accessors do.

    internal abstract object? GetBoxed(BusinessObject owner);

    internal abstract void AssignBoxed(BusinessObject owner, object? value);
}
