namespace BusinessDb.Resilience.Tests.Model;

/// <summary>A row of the view. No array of values is ever changed in place.</summary>
internal sealed record Row(int[] Values, int AccountVersion, int LedgerVersion);

/// <summary>The model of one user's object.</summary>
internal sealed class Copy(Row fetched)
{
    private static readonly int[] AllFields = [.. Enumerable.Range(0, Step.Fields.Length)];

    public Row Original { get; private set; } = fetched;

    public int[] Values { get; set; } = fetched.Values;

    public bool IsDeleted { get; private set; }

    public (Row Base, Row? Theirs)? Conflict { get; private set; }

    public bool IsModified => AllFields.Any(IsEdited);

    public bool IsEdited(int field) => Values[field] != Original.Values[field];

    /// <summary>Stands for this row from now on, or for none.</summary>
    public void Become(Row? row) =>
        (IsDeleted, Original, Values) = (row is null, row ?? Original, row?.Values ?? Values);

    public string Refuse(Row? theirs)
    {
        Conflict = (Original, theirs);
        return Outcomes.Conflict(
            theirs is null ? ConflictKind.Deleted : ConflictKind.Changed,
            from field in AllFields
            let isTheirs = theirs is not null && theirs.Values[field] != Original.Values[field]
            where IsEdited(field) || isTheirs
            select Outcomes.Field(
                Step.Fields[field], Original.Values[field], Values[field], theirs?.Values[field],
                IsEdited(field) && isTheirs));
    }

    public string Merge(Verb how)
    {
        var (basis, theirs) = Conflict!.Value;
        var hasMoved = (basis.AccountVersion, basis.LedgerVersion) != (Original.AccountVersion, Original.LedgerVersion);
        if (theirs is null || IsDeleted || hasMoved)
        {
            return how is Verb.TryMerge ? Outcomes.NotMerged : nameof(InvalidOperationException);
        }

        if (how is Verb.TryMerge && AllFields.Any(Clashes))
        {
            return Outcomes.NotMerged;
        }

        Values = [.. AllFields.Select(field => KeepsMine(field) ? Values[field] : theirs.Values[field])];
        Original = theirs;
        return Outcomes.Done;

        bool Clashes(int field) => IsEdited(field) && theirs.Values[field] != basis.Values[field];
        bool KeepsMine(int field) => IsEdited(field) && !(Clashes(field) && how is Verb.MergeTheirs);
    }

    /// <summary>What takes back the write that is about to happen, keeping edits made after it.</summary>
    public Action PrepareUndo(bool isDelete)
    {
        var (before, sent) = (Original, isDelete ? Original.Values : Values);
        return () =>
        {
            Values = [.. AllFields.Select(field => IsEdited(field) ? Values[field] : sent[field])];
            (Original, IsDeleted) = (before, false);
        };
    }
}
