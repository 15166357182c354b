namespace BusinessDb.Tool.ParseTrees;

// The numbers that a parse tree holds for PostgreSQL's enums. Those listed are the same from version 15 to 18.

internal enum CommandType
{
    Select = 1,
    Update = 2,
    Insert = 3,
    Delete = 4,
}

internal enum RangeKind
{
    Relation = 0,
    Subquery = 1,
    Join = 2,
    Values = 5,
    Cte = 6,
}

internal enum JoinType
{
    Inner = 0,
    Left = 1,
    Full = 2,
    Right = 3,
}

internal enum SetOperation
{
    Union = 1,
    Intersect = 2,
    Except = 3,
}

internal enum SubLinkType
{
    Exists = 0,
    Any = 2,
    Value = 4,
    Array = 6,
}

internal enum GroupingSetKind
{
    Empty = 0,
    Simple = 1,
    Sets = 4,
}

internal enum CallForm
{
    ExplicitCast = 1,
    ImplicitCast = 2,
}
