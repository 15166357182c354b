namespace BusinessDb.Generators.Model;

/// <summary>What is wrong with the signature of a SQL method.</summary>
internal enum MethodFlaw
{
    None,
    NotPartial,
    Implemented,
    Async,
    Generic,
    SeveralAttributes,
    NoDatabase,
    ByReference,
    NotStatic,
    ReturnType,
}

internal enum ResultShape
{
    Unsupported,

    /// <summary><c>Task</c></summary>
    Nothing,

    /// <summary><c>Task&lt;T&gt;</c></summary>
    One,

    /// <summary><c>Task&lt;T?&gt;</c></summary>
    Optional,

    /// <summary><c>Task&lt;IReadOnlyList&lt;T&gt;&gt;</c> or <c>Task&lt;List&lt;T&gt;&gt;</c></summary>
    List,

    /// <summary><c>IAsyncEnumerable&lt;T&gt;</c></summary>
    Stream,
}

/// <summary>What a method returns: objects of a business class, single values, plain rows, or none of these.</summary>
internal sealed record ResultModel(
    ResultShape Shape, string? BusinessClass = null, ValueModel? Value = null, RowModel? Row = null)
{
    public bool IsMutableList { get; init; }

    /// <summary>The name of the class, if this is a stream of objects that have children.</summary>
    public string? StreamedDocument { get; init; }
}

internal enum ArgumentKind
{
    Value,

    /// <summary>Some <c>IEnumerable&lt;T&gt;</c>, whose value is the array that it is sent as.</summary>
    Sequence,

    /// <summary>A <c>SqlFragment</c>, which is spliced into the text.</summary>
    Fragment,
}

/// <summary>A parameter of a method that its SQL can name.</summary>
/// <param name="Name">The parameter's name.</param>
/// <param name="Value">How it is sent.</param>
/// <param name="LikeField">The field of the same name and type, whose column says what values fit.</param>
/// <param name="Kind">What becomes of it.</param>
internal sealed record ArgumentModel(string Name, ValueModel Value, string? LikeField, ArgumentKind Kind = ArgumentKind.Value);

/// <summary>A method with a SQL attribute.</summary>
internal sealed record MethodModel(string Name, SqlModel Sql, ResultModel Result, MethodFlaw Flaw)
{
    /// <summary>The implementation up to its body; null if none can be written that compiles.</summary>
    public string? Signature { get; init; }

    public bool IsStatic { get; init; }

    /// <summary>The name of the BusinessDatabase parameter.</summary>
    public string? Database { get; init; }

    /// <summary>The name of the CancellationToken parameter.</summary>
    public string? Cancellation { get; init; }

    public EquatableArray<ArgumentModel> Arguments { get; init; }
}
