using System.ComponentModel;
using System.Data.Common;
using BusinessDb.Connections;
using BusinessDb.Objects;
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
    internal override IRowSource<BusinessObject> BareRows => field ??= new Bare(this, isFetch: true);

    internal override IRowSource<BusinessObject> BareQueryRows => field ??= new Bare(this, isFetch: false);

    BusinessClass? IRowSource<T>.Document => Lists.Length > 0 ? this : null;

    /// <summary>Reads the result of the <c>[FetchSql]</c> as objects.</summary>
    internal IRowSource<T> FetchedRows => field ??= new Fetched(this);

    /// <summary>Implements <c>QueryAsync</c>.</summary>
    public Task<IReadOnlyList<T>> QueryAsync(
        BusinessDatabase db, InterpolatedSql<T> sql, CancellationToken cancellationToken) =>
        sql.ToCall().ListAsync(db, this, cancellationToken);

    /// <summary>Implements <c>ReadAllAsync</c>.</summary>
    public async Task<IReadOnlyList<T>> ReadAllAsync(DbDataReader reader, CancellationToken cancellationToken)
    {
        ArgumentNullException.ThrowIfNull(reader);
        if (Lists.Length > 0)
        {
            throw new InvalidOperationException($"A reader cannot give a {Name} its children. Call {Name}.QueryAsync.");
        }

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

        filled.State.IsMadeUp = true;
        return filled;
    }

    /// <summary>Begins <c>New</c>, given an instance with its read-only arguments. The setters of the others follow.</summary>
    public T BeginNew(T made)
    {
        NewRow.Begin(made);
        return made;
    }

    /// <summary>Ends <c>New</c>.</summary>
    public T EndNew(T made)
    {
        NewRow.End(made, TransactionAttempt.Current);
        return made;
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

    internal override BusinessObject MakeBlank() => read(default);

    ResultColumns IRowSource<T>.Bind(DbDataReader reader, string caller) => Shapes.Of(reader).Requiring(Fields);

    T IRowSource<T>.Read(DbDataReader reader, ResultColumns shape, BusinessDatabase? database)
    {
        var fetched = Read(reader, shape);
        database?.Track(fetched, canRepeat: true);
        fetched.AfterFetch();
        return fetched;
    }

    private RowShape BindFetch(DbDataReader reader)
    {
        var shape = Shapes.Of(reader).Requiring(Fields);
        Shapes.TakeAsFetched(shape, reader);
        return shape;
    }

    private T Read(DbDataReader reader, ResultColumns shape)
    {
        var row = read(new RowReader(reader, shape));
        foreach (var field in ForgetfulFields)
        {
            field.Recall(row, shape.CellAt(reader, field.Index));
        }

        return row;
    }

    private sealed class Fetched(BusinessClass<T> objects) : IRowSource<T>
    {
        BusinessClass? IRowSource<T>.Document => ((IRowSource<T>)objects).Document;

        ResultColumns IRowSource<T>.Bind(DbDataReader reader, string caller) => objects.BindFetch(reader);

        T IRowSource<T>.Read(DbDataReader reader, ResultColumns shape, BusinessDatabase? database) =>
            ((IRowSource<T>)objects).Read(reader, shape, database);
    }

    private sealed class Bare(BusinessClass<T> objects, bool isFetch) : IRowSource<BusinessObject>
    {
        ResultColumns IRowSource<BusinessObject>.Bind(DbDataReader reader, string caller) =>
            isFetch ? objects.BindFetch(reader) : ((IRowSource<T>)objects).Bind(reader, caller);

        BusinessObject IRowSource<BusinessObject>.Read(DbDataReader reader, ResultColumns shape, BusinessDatabase? database) =>
            objects.Read(reader, shape);
    }
}
