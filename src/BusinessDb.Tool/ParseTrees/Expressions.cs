namespace BusinessDb.Tool.ParseTrees;

/// <summary>A column of one entry in a query's range table. Both count from 1; system columns are negative.</summary>
internal readonly record struct ColumnRef(int Range, int Number);

/// <summary>Recognizes the shapes of expressions.</summary>
internal static class Expressions
{
    extension(Node node)
    {
        /// <summary>The column that the expression is, if it is one of its own query's and nothing more.</summary>
        public ColumnRef? AsColumn() =>
            node.WithoutRelabeling() is { Kind: "VAR" } column && column.Number("varlevelsup") == 0
                ? new ColumnRef(column.Number("varno"), column.Number("varattno"))
                : null;

        /// <summary>The expression without what only renames its type or collation.</summary>
        public Node WithoutRelabeling() =>
            node.Kind is "RELABELTYPE" or "COLLATE" or "COLLATEEXPR" ? node["arg"]!.WithoutRelabeling() : node;

        /// <summary>The expression without the casts that PostgreSQL has added, and perhaps the author's too.</summary>
        public Node WithoutCasts(bool writtenToo)
        {
            var (form, operand) = node.Kind switch
            {
                "FUNCEXPR" => ("funcformat", node.Nodes("args") is [var first, ..] ? first : null),
                "RELABELTYPE" => ("relabelformat", node["arg"]),
                "COERCETODOMAIN" => ("coercionformat", node["arg"]),
                "COERCEVIAIO" or "ARRAYCOERCEEXPR" => ("coerceformat", node["arg"]),
                _ => ("", null),
            };
            var written = (CallForm)node.Number(form);
            return operand is not null
                && (written == CallForm.ImplicitCast || (writtenToo && written == CallForm.ExplicitCast))
                    ? operand.WithoutCasts(writtenToo)
                    : node;
        }

        /// <summary>The <c>n</c> of <c>$n</c>, if the expression is a parameter of the statement.</summary>
        public int? AsParameter() =>
            node.Kind == "PARAM" && node.Number("paramkind") == 0 ? node.Number("paramid") : null;

        /// <summary>The conditions that all hold when this one does.</summary>
        public IEnumerable<Node> Conjuncts() =>
            node.Kind == "BOOLEXPR" && node.Text("boolop") == "and" ? node.Nodes("args").SelectMany(Conjuncts) : [node];
    }
}
