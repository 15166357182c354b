using System.ComponentModel;
using System.Data.Common;
using BusinessDb.Reading;
using BusinessDb.Saving;
using BusinessDb.Values;

namespace BusinessDb.CompilerServices;

/// <summary>Makes an object of a reader's current row. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public delegate T RowFactory<out T>(RowReader row);

/// <summary>Selects the private constructor of a business class. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Blank;

/// <summary>The description of the business class <typeparamref name="T"/>. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class BusinessClass<T>(
    BusinessField[] fields, string fetchSql, BusinessField[] key, RowFactory<T> read,
    SaveStatement[]? store = null, SaveStatement[]? delete = null)
    : BusinessClass(typeof(T), fields, fetchSql, key, store ?? [], delete ?? []), IRowSource<T>
    where T : BusinessObject, IBusinessObject<T>
{
    internal override IRowSource<BusinessObject> BareRows => field ??= new Bare(this, read);

    /// <summary>Implements <c>QueryAsync</c>.</summary>
    public Task<IReadOnlyList<T>> QueryAsync(
        BusinessDatabase db, InterpolatedSql<T> sql, CancellationToken cancellationToken) =>
        sql.ToCall().ListAsync(db, this, cancellationToken);

    /// <summary>Implements <c>ReadAllAsync</c>.</summary>
    public async Task<IReadOnlyList<T>> ReadAllAsync(DbDataReader reader, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(reader);
        var unwrapped = Query.Unwrapped(reader);
        return await Query.ReadAllAsync(unwrapped, this, Name, database: null, cancellationToken).ConfigureAwait(false);
    }

    /// <summary>Implements <c>FromValues</c>.</summary>
    public T FromValues(T filled)
    {
        // The caller still holds the arrays that it passed.
        if (MutableFields.Length > 0)
        {
            filled.KeepOriginal();
        }

        return filled;
    }

    /// <summary>Implements <c>SaveAsync</c>.</summary>
    public Task SaveAsync(T target, BusinessDatabase db, CancellationToken cancellationToken) =>
        Save.RunAsync(db, [target], SaveMode.Store, cancellationToken);

    /// <summary>Implements <c>TrySaveAsync</c>.</summary>
    public Task<SaveResult> TrySaveAsync(T target, BusinessDatabase db, CancellationToken cancellationToken) =>
        Save.RunAsync(db, [target], SaveMode.TryStore, cancellationToken);

    /// <summary>Implements <c>DeleteAsync</c>.</summary>
    public Task DeleteAsync(T target, BusinessDatabase db, CancellationToken cancellationToken) =>
        Save.RunAsync(db, [target], SaveMode.Delete, cancellationToken);

    /// <summary>A new object of a row's values, as a fetch would make it. It shares no state with the row.</summary>
    internal T Copy(BusinessObject row, BusinessDatabase database)
    {
        var copy = read(default);
        foreach (var field in Fields)
        {
            field.Copy(row, copy);
        }

        database.Track(copy, canRepeat: false);
        copy.AfterFetch();
        return copy;
    }

    ResultColumns IRowSource<T>.Bind(DbDataReader reader, string caller) => Shapes.Of(reader).Requiring(Fields);

    T IRowSource<T>.Read(DbDataReader reader, ResultColumns shape, BusinessDatabase? database)
    {
        var fetched = read(new RowReader(reader, shape));
        database?.Track(fetched, canRepeat: true);
        fetched.AfterFetch();
        return fetched;
    }

    private sealed class Bare(IRowSource<T> objects, RowFactory<T> read) : IRowSource<BusinessObject>
    {
        ResultColumns IRowSource<BusinessObject>.Bind(DbDataReader reader, string caller) => objects.Bind(reader, caller);

        BusinessObject IRowSource<BusinessObject>.Read(DbDataReader reader, ResultColumns shape, BusinessDatabase? database) =>
            read(new RowReader(reader, shape));
    }
}
