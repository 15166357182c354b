using BusinessDb.Generators.Sql;

namespace BusinessDb.Generators.Binding;

/// <summary>Tells what a query reads, where that is plain to see.</summary>
internal static class Relations
{
    /// <summary>The relation of <c>SELECT … FROM name [alias] WHERE …</c>; null for any other statement.</summary>
    public static Target? SoleRelation(this BoundStatement query)
    {
        var body = query.Statement.Body;
        var from = body.From(body.FindFrom() + 1);
        from = from.Before(from.Find("where"));
        var (path, rest) = (from.Before(from.NameLength()), from.From(from.NameLength()));
        rest = rest[0].Is("as") ? rest.From(1) : rest;
        return body[0].Is("select") && !path.IsEmpty && (rest.IsEmpty || rest is [{ IsName: true }])
            ? new Target(path, rest[0].Value)
            : null;
    }
}
