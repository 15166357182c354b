using BusinessDb.Generators.Model;

namespace BusinessDb.Generators.Binding;

/// <summary>A model with its SQL read and resolved. The rules and the emitters both work from this.</summary>
internal sealed class BoundType
{
    public BoundType(TypeModel model)
    {
        var fields = ParameterScope.OfFields(model.Fields);
        Model = model;
        Columns = new NameIndex<FieldModel>(model.Fields, static field => field.Column);
        Fetch = model.Fetch is null ? null : new BoundStatement(model.Fetch, fields);
        Key = [.. Fetch?.Fields ?? []];
        Insertion = new Insertion(model, fields, Columns);
        Stores = [.. model.Stores.Select(sql => new SaveStatement(sql, fields))];
        Deletes = [.. model.Deletes.Select(sql => new SaveStatement(sql, fields))];
        Lists = [.. model.Lists.Select(list => new BoundList(list, list.Sql is null ? null : new(list.Sql, fields)))];
        Methods = [.. model.Methods.Select(method => new BoundStatement(method.Sql, fields.Within(method), method))];
        Clashes = [.. model.Namesakes.Where(IsClash)];
    }

    public TypeModel Model { get; }

    /// <summary>Finds the field that a result column goes into.</summary>
    public NameIndex<FieldModel> Columns { get; }

    public BoundStatement? Fetch { get; }

    public IReadOnlyList<FieldModel> Key { get; }

    public Insertion Insertion { get; }

    public IReadOnlyList<SaveStatement> Stores { get; }

    public IReadOnlyList<SaveStatement> Deletes { get; }

    public IReadOnlyList<BoundList> Lists { get; }

    public IReadOnlyList<BoundStatement> Methods { get; }

    public bool CanBeSaved => Stores.Count > 0 || Model.Inserts.Count > 0;

    public bool IsChild => Model.Fields.Any(static each => each.IsParentKey);

    /// <summary>The fetch, then all others that are no method's.</summary>
    public IEnumerable<BoundStatement> ClassStatements =>
    [
        .. Fetch is null ? [] : new[] { Fetch }, .. Insertion.Statements, .. Stores, .. Deletes,
        .. Lists.Select(static list => list.Query).OfType<BoundStatement>(),
    ];

    public IEnumerable<BoundStatement> Statements => ClassStatements.Concat(Methods);

    /// <summary>The user's members that stand where a generated one must go.</summary>
    public IReadOnlyList<Namesake> Clashes { get; }

    /// <summary>Whether the members of a business object can be added to it.</summary>
    public bool TakesBusinessMembers =>
        Model is { IsBusinessClass: true, Flaw: TypeFlaw.None }
        && Clashes.Count == 0
        && !Model.Fields.Any(static each => each.HidesInheritedMember);

    /// <summary>
    /// Whether its declarations can compile once the generated part is added. If they cannot, the compiler stops before
    /// it runs any analyzer, so the generator must report the findings. So it must for a plain row, which an analyzer may
    /// find complete with the members that another generator adds.
    /// </summary>
    public bool IsComplete =>
        (Model.IsBusinessClass ? TakesBusinessMembers : Model.Flaw == TypeFlaw.None)
        && Model.Fields.All(static each => each.CanBeImplemented)
        && Model.Lists.All(static each => each.CanBeImplemented)
        && Model.Methods.All(static each => each is { Signature: not null, Result.Row: null or { Flaw: RowFlaw.None } })
        && Statements.All(static each => each.Sql.Text is not null);

    private bool IsClash(Namesake namesake)
    {
        const string Database = GeneratedNames.Database;
        const string Cancellation = GeneratedNames.Cancellation;
        return namesake.Name switch
        {
            "SaveAsync" or "TrySaveAsync" => CanBeSaved && Hits([Database, Cancellation]),
            "DeleteAsync" => Deletes.Count > 0 && Hits([Database, Cancellation]),
            "FetchAsync" or "FindAsync" => Hits([Database, .. Key.Select(TypeOf), Cancellation]),
            "QueryAsync" =>
                Hits([Database, $"global::BusinessDb.InterpolatedSql<{Model.Name.Qualified}>", Cancellation]),
            "ReadAllAsync" => Hits([GeneratedNames.DataReader, Cancellation]),
            "FromValues" => Hits([.. Model.Fields.Select(TypeOf)])
                || Hits([.. Model.Fields.Select(TypeOf), .. Model.Lists.Select(static list => list.Sequence)]),
            "New" => Enumerable.Range(0, Insertion.Parameters.Count(Insertion.IsOptional) + 1).Any(omitted =>
                Hits([.. Insertion.Parameters.Take(Insertion.Parameters.Count - omitted).Select(TypeOf)])),
            _ => true,
        };

        // An overload that only lacks the optional token would silently take every call that leaves it out.
        bool Hits(string[] generated) =>
            namesake.ParameterTypes is null
            || namesake.ParameterTypes == string.Join(", ", generated)
            || namesake.ParameterTypes == string.Join(", ", generated.Where(static type => type != Cancellation));

        static string TypeOf(FieldModel field) => field.Value.ErasedType;
    }
}
