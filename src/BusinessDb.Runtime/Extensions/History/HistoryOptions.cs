namespace BusinessDb;

/// <summary>What the columns of a history query mean. Names match ignoring case and underscores.</summary>
public sealed class HistoryOptions
{
    /// <summary>The column that says who made a revision. The default is <c>modified_by</c>.</summary>
    public string WhoColumn { get; init; } = "modified_by";

    /// <summary>The column that says when. The default is <c>modified_when</c>.</summary>
    public string WhenColumn { get; init; } = "modified_when";

    /// <summary>Columns to leave out, such as the audit table's own key.</summary>
    public IReadOnlyList<string> IgnoredColumns { get; init; } = [];
}
