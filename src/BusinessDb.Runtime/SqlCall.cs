using System.ComponentModel;
using System.Data;
using System.Diagnostics.CodeAnalysis;
using BusinessDb.Reading;
using BusinessDb.Saving;
using BusinessDb.Values;
using Dapper;
using Npgsql;

namespace BusinessDb.CompilerServices;

/// <summary>One call of a statement: its text and its arguments, in <c>$n</c> order. For generated code.</summary>
/// <param name="caller">The class or method, for messages.</param>
/// <param name="sql">The statement, with <c>$n</c> parameters.</param>
/// <param name="writes">The statement returns rows but also writes, so a result that does not fit undoes it.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class SqlCall(string caller, string sql, bool writes = false) : SqlMapper.IDynamicParameters
{
    // Generated code leaves this in the text where a fragment goes.
    private const string StandIn = "(NULL::boolean)";

    // Most calls are a fetch by one key, which needs no list.
    private NpgsqlParameter? _first;
    private List<NpgsqlParameter>? _rest;
    private bool _isKeyGiven;

    internal string Caller => caller;

    internal string Sql { get; private set; } = sql;

    /// <summary>It is a <c>[CreateSql]</c>.</summary>
    internal bool Creates { get; private set; }

    /// <summary>The class, if this is its fetch by key.</summary>
    internal BusinessClass? KeyOf { get; init; }

    /// <summary>The arguments that can be made only once the type of their field's column is known.</summary>
    internal List<(BusinessField Field, int Index, Func<NpgsqlParameter> Make)>? AwaitingColumnType { get; private set; }

    internal IEnumerable<NpgsqlParameter> Parameters => _first is null ? [] : [_first, .. _rest ?? []];

    /// <summary>The array that a sequence is sent as.</summary>
    [return: NotNullIfNotNull(nameof(values))]
    public static T[]? ArrayOf<T>(IEnumerable<T>? values) => values?.ToArray();

    /// <summary>Adds a value of a field.</summary>
    public SqlCall With<T>(BusinessField<T> field, T value)
    {
        // A null key is an ordinary key that matches no row.
        _isKeyGiven = KeyOf is not null;
        return value is null ? Add(field.ParameterOf(null))
            : field.IsColumnTypeInDoubt ? Await(field, value)
            : Add(field.Parameter(value));
    }

    /// <summary>Adds a field of an object, as its column held it unless it has been edited.</summary>
    public SqlCall WithField(BusinessField field, BusinessObject owner) =>
        field.IsNullIn(owner) && !field.IsNullable ? Add(field.ParameterOf(null))
        : field.IsColumnTypeInDoubt && !field.IsNullIn(owner) ? AwaitField(field, owner.CopyValues())
        : Add(field.ParameterFrom(owner));

    /// <summary>Adds a method's argument.</summary>
    /// <param name="name">The argument's name.</param>
    /// <param name="map">How to send it.</param>
    /// <param name="value">Its value.</param>
    /// <param name="like">The field of the same name and type, whose column says what the value must fit.</param>
    public SqlCall With<T>(string name, ValueMap<T> map, T value, BusinessField? like = null) =>
        like is { IsColumnTypeInDoubt: true } && value is not null
            ? Await(name, map, value, like)
            : Add(Argument(name, map, value, like));

    /// <summary>Puts a method's fragments into the text, after all of its values have been added.</summary>
    /// <param name="owner">The class that says how an enum in a fragment is sent.</param>
    /// <param name="fragments">Each with its place in the text and its argument's name, in the text's order.</param>
    public SqlCall Splice(BusinessClass? owner, ReadOnlySpan<(int At, string Name, SqlFragment? Fragment)> fragments)
    {
        var (text, done) = (new SqlText(caller, owner, 2 * Sql.Length, Parameters.Count()), 0);
        foreach (var (at, name, fragment) in fragments)
        {
            text.Append(Sql.AsSpan(done..at));
            text.Append(fragment ?? throw SqlText.NullFragment($"The argument '{name}' of {caller}"));
            done = at + StandIn.Length;
        }

        text.Append(Sql.AsSpan(done));
        text.Parameters.ForEach(parameter => Add(parameter));
        Sql = text.ToString();
        return this;
    }

    /// <summary>Implements <c>FetchAsync</c>.</summary>
    public Task<T> FetchAsync<T>(BusinessDatabase db, BusinessClass<T> objects, CancellationToken cancellationToken)
        where T : BusinessObject, IBusinessObject<T> => SingleAsync(db, objects.FetchedRows, cancellationToken);

    /// <summary>Implements <c>FindAsync</c>.</summary>
    public Task<T?> FindAsync<T>(BusinessDatabase db, BusinessClass<T> objects, CancellationToken cancellationToken)
        where T : BusinessObject, IBusinessObject<T> => OptionalAsync(db, objects.FetchedRows, cancellationToken);

    /// <summary>Implements a query for exactly one row.</summary>
    public Task<T> SingleAsync<T>(BusinessDatabase db, IRowSource<T> rows, CancellationToken cancellationToken) =>
        RunAsync(db, rows, Queries.OneAsync, cancellationToken);

    /// <summary>Implements a query for one row or none.</summary>
    public Task<T?> OptionalAsync<T>(BusinessDatabase db, IRowSource<T> rows, CancellationToken cancellationToken) =>
        RunAsync(db, rows, Queries.OneOrNoneAsync, cancellationToken);

    /// <summary>Implements a query for a list.</summary>
    public Task<IReadOnlyList<T>> ListAsync<T>(BusinessDatabase db, IRowSource<T> rows, CancellationToken cancellationToken) =>
        RunAsync(db, rows, Queries.AllAsync, cancellationToken);

    /// <summary>Implements a query for a list that its caller may change.</summary>
    public Task<List<T>> MutableListAsync<T>(BusinessDatabase db, IRowSource<T> rows, CancellationToken cancellationToken) =>
        RunAsync(db, rows, Query.AllAsync, cancellationToken);

    /// <summary>Implements a query whose rows are handed on as they arrive.</summary>
    public IAsyncEnumerable<T> StreamAsync<T>(BusinessDatabase db, IRowSource<T> rows, CancellationToken cancellationToken) =>
        Queries.StreamAsync(db, this, rows, cancellationToken);

    /// <summary>Implements an <c>[ExecuteSql]</c> method.</summary>
    public Task<int> ExecuteAsync(BusinessDatabase db, CancellationToken cancellationToken) =>
        Commands.ExecuteAsync(db, this, cancellationToken);

    /// <summary>Implements a <c>[CreateSql]</c> method.</summary>
    public Task<T> CreateAsync<T>(BusinessDatabase db, BusinessClass<T> objects, CancellationToken cancellationToken)
        where T : BusinessObject, IBusinessObject<T>
    {
        Creates = true;
        return Commands.CreateAsync(db, this, objects, cancellationToken);
    }

    void SqlMapper.IDynamicParameters.AddParameters(IDbCommand command, SqlMapper.Identity identity) =>
        AddParametersTo(command);

    internal SqlCall Add(NpgsqlParameter parameter)
    {
        if (_first is null)
        {
            _first = parameter;
        }
        else
        {
            (_rest ??= []).Add(parameter);
        }

        return this;
    }

    internal void MakeAwaitedParameters() => AwaitingColumnType!.ForEach(each => Replace(each.Index, each.Make()));

    /// <summary>The other fetches that a caller's key can mean: 9999-12-31 is sent as infinity, but is also a date.</summary>
    internal IEnumerable<SqlCall> WithRealDates()
    {
        NpgsqlParameter[] given = _isKeyGiven ? [.. Parameters] : [];
        var ends = given.Select(CalendarEnds.AsRealDates).Index().Where(static each => each.Item is not null).ToList();
        for (var choice = 1; choice < 1 << ends.Count; choice++)
        {
            var call = KeyOf!.ByKey();
            Array.ForEach(given, parameter => call.Add(parameter));
            foreach (var (index, real) in ends.Where((_, place) => (choice & (1 << place)) != 0))
            {
                call.Replace(index, real!);
            }

            yield return call;
        }
    }

    internal void AddParametersTo(IDbCommand command)
    {
        if (_first is not null)
        {
            command.Parameters.Add(Unattached(_first));
        }

        for (var i = 0; i < _rest?.Count; i++)
        {
            command.Parameters.Add(Unattached(_rest[i]));
        }

        // A parameter belongs to one command, and a call runs again on a retry or a second enumeration.
        static NpgsqlParameter Unattached(NpgsqlParameter parameter) =>
            parameter.Collection is null ? parameter : parameter.Clone();
    }

    private NpgsqlParameter Argument<T>(string name, ValueMap<T> map, T value, BusinessField? like)
    {
        try
        {
            return map.WriteChecked(value, like?.SeenAs);
        }
        catch (Exception error) when (error is ValueException or OverflowException)
        {
            var column = like is null ? "" : $" (for {like.QualifiedName}, column \"{like.ColumnName}\")";
            throw ValueException.Unwritable($"The argument '{name}' of {caller}{column}", error);
        }
    }

    // These keep the closures out of the usual path.
    private SqlCall Await<T>(BusinessField<T> field, T value) => Await(field, () => field.Parameter(value));

    private SqlCall Await<T>(string name, ValueMap<T> map, T value, BusinessField like) =>
        Await(like, () => Argument(name, map, value, like));

    private SqlCall AwaitField(BusinessField field, BusinessObject row) => Await(field, () => field.ParameterFrom(row));

    private SqlCall Await(BusinessField field, Func<NpgsqlParameter> make)
    {
        (AwaitingColumnType ??= []).Add((field, Parameters.Count(), make));
        return Add(SqlType.Unknown.Null());
    }

    private void Replace(int index, NpgsqlParameter parameter)
    {
        if (index == 0)
        {
            _first = parameter;
        }
        else
        {
            _rest![index - 1] = parameter;
        }
    }

    private Task<TResult> RunAsync<TRow, TResult>(
        BusinessDatabase db, IRowSource<TRow> rows, Read<TRow, TResult> read, CancellationToken cancellation) => writes
        ? Commands.QueryAsync(db, this, rows, read, cancellation)
        : Queries.RunAsync(db, this, rows, read, cancellation);
}
