namespace BusinessDb.Generators.Sql;

/// <summary>Finds a statement's verb and clauses by their keywords.</summary>
internal static class ShapeReader
{
    // Far beyond real SQL; it keeps a flood of parentheses from overflowing the compiler's stack.
    private const int DeepestNesting = 100;

    private static readonly string[][] SelectListEnds =
    [
        ["into"], ["where"], ["group", "by"], ["having"], ["window"], ["union"], ["intersect"], ["except"],
        ["order", "by"], ["limit"], ["offset"], ["fetch"], ["for", "update"], ["for", "share"], ["for", "no"],
        ["for", "key"],
    ];

    public static StatementShape Read(Phrase statement, int depth = 0)
    {
        var keyword = statement[0];
        return (keyword.Kind == TokenKind.QuotedName || depth > DeepestNesting ? "" : keyword.Value) switch
        {
            "(" => Read(statement.Inside, depth + 1),
            "with" => With(statement, depth),
            "select" => Select(statement),
            "values" or "table" => new(Verb.Select, keyword) { ReturnsRows = true },
            "insert" => Write(Verb.Insert, statement, Insert),
            "update" => Write(Verb.Update, statement, Update),
            "delete" => Write(Verb.Delete, statement, Delete),
            "merge" => Write(Verb.Merge, statement, static (shape, _) => shape),
            "do" => new(Verb.Do, keyword) { ReturnsRows = false },
            "begin" or "start" or "commit" or "end" or "rollback" or "abort" or "savepoint" or "release" =>
                new(Verb.TransactionControl, keyword),
            "prepare" or "set" when statement[1].Is("transaction") => new(Verb.TransactionControl, keyword),
            _ => new(Verb.Other, keyword),
        };
    }

    public static IEnumerable<SetItem> ReadSetItems(Phrase item)
    {
        var (left, right) = (item.Before(item.Find("=")), item.From(item.Find("=") + 1));
        var (columns, values) = (left.Inside.SplitAtCommas(), Conditions.RowItems(right));
        var isRowOfValues = left.IsParenthesized && columns.Count == values.Count && values[0].Length < right.Length
            && !values.Exists(static value => value.Last.Is("*"));
        return isRowOfValues ? columns.Zip(values, static (column, value) => new SetItem(column, value)) : [new(left, right)];
    }

    private static StatementShape With(Phrase statement, int depth)
    {
        var writes = new List<StatementShape>();
        var rest = statement;
        do
        {
            rest = rest.From(rest.Find("as"));
            rest = rest.From(rest.Find("("));
            if (Read(rest.Inside, depth + 1) is { Writes: true } write)
            {
                writes.Add(write);
            }

            rest = rest.From(rest.After(0));
            rest = rest[0].Is("search") ? rest.From(rest.Find("set") + 2) : rest;
            rest = rest[0].Is("cycle") ? rest.From(rest.Find("using") + 2) : rest;
        }
        while (rest[0].Is(","));

        var main = Read(rest, depth + 1);
        return main with
        {
            Keyword = rest.IsEmpty ? statement[0] : main.Keyword,
            WritingWith = [.. writes, .. main.WritingWith],
        };
    }

    private static StatementShape Select(Phrase statement)
    {
        var list = statement.Has(1, "distinct", "on") ? statement.From(statement.After(3))
            : statement.From(statement[1].IsAny("distinct", "all") ? 2 : 1);
        var end = SelectListEnds.Aggregate(list.FindFrom(), (found, words) => list.Before(found).Find(words));

        // SELECT INTO creates a table.
        return list[end].Is("into")
            ? new(Verb.Other, statement[0]) { ReturnsRows = false }
            : new(Verb.Select, statement[0]) { ReturnsRows = true, Outputs = OutputColumn.ReadList(list.Before(end)) };
    }

    private static StatementShape Write(
        Verb verb, Phrase statement, Func<StatementShape, Phrase, StatementShape> readClauses)
    {
        var returning = statement.Find("returning");
        var list = statement.From(returning + 1);
        list = list[0].Is("with") ? list.From(list.After(1)) : list;

        var rest = statement.Between(verb == Verb.Update ? 1 : 2, returning);
        var shape = new StatementShape(verb, statement[0])
        {
            Target = ReadTarget(ref rest, takesBareAlias: verb != Verb.Insert),
            ReturnsRows = returning < statement.Length,
            Outputs = returning < statement.Length ? OutputColumn.ReadList(list) : null,
        };
        return readClauses(shape, rest);
    }

    private static Target? ReadTarget(ref Phrase rest, bool takesBareAlias)
    {
        rest = rest[0].Is("only") ? rest.From(1) : rest;
        var path = rest[0].Is("(") ? rest.Inside : rest.Before(rest.NameLength());
        rest = rest.From(rest[0].Is("(") ? rest.After(0) : path.Length);
        rest = rest[0].Is("*") ? rest.From(1) : rest;

        var aliasLength = rest[0].Is("as") ? 2
            : takesBareAlias && rest[0].IsName && !rest[0].IsAny("set", "using", "where") ? 1
            : 0;
        var alias = rest[aliasLength - 1].Value;
        rest = rest.From(aliasLength);
        return path.IsEmpty ? null : new Target(path, alias);
    }

    private static StatementShape Update(StatementShape shape, Phrase clauses)
    {
        var where = clauses.Find("where");
        var from = clauses.Before(where).FindFrom();
        return shape with
        {
            Assignments = [.. shape.Assignments, .. clauses.Between(1, from).SplitAtCommas().SelectMany(Assigned)],
            Set = clauses.Between(1, from),
            OtherRelations = clauses.Between(from + 1, where),
            Where = clauses.From(where + 1),
        };
    }

    private static StatementShape Delete(StatementShape shape, Phrase clauses) => shape with
    {
        OtherRelations = clauses[0].Is("using") ? clauses.Between(1, clauses.Find("where")) : default,
        Where = clauses.From(clauses.Find("where") + 1),
    };

    private static StatementShape Insert(StatementShape shape, Phrase clauses)
    {
        var doUpdate = clauses.Find("do", "update");
        if (clauses[0].Is("(") && !clauses[1].IsAny("select", "with", "table", "("))
        {
            var columns = clauses.Inside.SplitAtCommas();
            var source = clauses.Between(clauses.After(0), clauses.Find("on", "conflict"));
            source = source[0].Is("overriding") ? source.From(3) : source;
            var rows = source[0].Is("values") ? source.From(1).SplitAtCommas() : [default];
            shape = shape with { Assignments = [.. rows.SelectMany(row => Paired(columns, Conditions.RowItems(row)))] };
        }

        if (doUpdate == clauses.Length)
        {
            return shape;
        }

        var onConflict = clauses.Between(
            clauses.Find("on", "conflict"), doUpdate + clauses.From(doUpdate).Find("where"));
        var unused = shape.Assignments.Where(inserted => !CanUse(onConflict, inserted.Column));
        return Update(shape, clauses.From(doUpdate + 2)) with
        {
            IsUpsert = true,
            InsertedOnly = [.. unused.Select(each => each.Value)],
        };
    }

    private static bool CanUse(Phrase onConflict, Token column) =>
        Enumerable.Range(0, onConflict.Length).Any(i => onConflict[i].IsName && (onConflict[i].Value == column.Value
            || (onConflict[i].Value == "excluded" && !(onConflict[i + 1].Is(".") && onConflict[i + 2].IsName))));

    private static IEnumerable<Assignment> Assigned(Phrase item)
    {
        var (left, right) = (item.Before(item.Find("=")), item.From(item.Find("=") + 1));
        return left.IsParenthesized
            ? Paired(left.Inside.SplitAtCommas(), Conditions.RowItems(right))
            : Paired([left], [right]);
    }

    // A column with a subscript or a subfield takes a value of another type than its own.
    private static IEnumerable<Assignment> Paired(List<Phrase> columns, List<Phrase> values) =>
        columns
            .Select((column, i) => new Assignment(
                column[0], column.Length == 1 && values.Count == columns.Count ? values[i] : default))
            .Where(static assignment => assignment.Column.IsName);
}
