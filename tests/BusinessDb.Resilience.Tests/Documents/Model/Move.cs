using CsCheck;

namespace BusinessDb.Resilience.Tests.Documents.Model;

internal enum Act
{
    Fetch,
    New,
    Edit,
    Add,
    Remove,

    /// <summary>Adds the line that was removed last again.</summary>
    PutBack,
    Reject,
    Refetch,
    Save,
    SaveAll,
    TryMerge,
    MergeMine,
    MergeTheirs,
    Delete,
    Begin,
    Commit,
    Rollback,
}

/// <summary>What one user does next, to the invoice in one slot.</summary>
/// <param name="User">Who.</param>
/// <param name="Act">What.</param>
/// <param name="Slot">A slot holds one stored invoice, or none.</param>
/// <param name="Picks">Chooses a line, and then one of its taxes. Fewer picks stop higher up.</param>
/// <param name="Field">The field that an edit sets.</param>
/// <param name="Value">What it sets it to.</param>
internal sealed record Move(int User, Act Act, int Slot, int[] Picks, int Field, int Value)
{
    public const int Users = 3;
    public const int Slots = 2;

    private static readonly Gen<Act> Changes = Gen.OneOfConst(Act.Edit, Act.Edit, Act.Edit, Act.Add, Act.Remove);
    private static readonly Gen<Act> Merges = Gen.OneOfConst(Act.TryMerge, Act.MergeMine, Act.MergeTheirs);

    /// <summary>Short runs of one user on one invoice, since single random moves would seldom get as far as a merge.</summary>
    private static readonly Gen<Act[]> Habits = Gen.Frequency(
        (6, Gen.Enum<Act>().Array[1]),
        (4, Changes.Array[1, 2]),
        (3, Changes.Select(change => new[] { change, Act.Save })),
        (2, Gen.Const<Act[]>([Act.Fetch, Act.New, Act.Add, Act.Save])),
        (1, Gen.Const<Act[]>([Act.Remove, Act.PutBack])),
        (1, Gen.Const<Act[]>([Act.Fetch, Act.Delete, Act.New, Act.Add, Act.Add, Act.Save])),
        (1, Gen.Const<Act[]>([Act.Fetch, Act.Delete, Act.Begin, Act.New, Act.Add, Act.Save, Act.Edit])),
        (2, Changes.Select(Changes, (first, second) => new[] { Act.Begin, first, Act.Save, second, Act.Save })),
        (2, Changes.Select(change => new[] { change, Act.Rollback, Act.Save })),
        (1, Changes.Select(change => new[] { change, Act.SaveAll, Act.Commit })),
        (7, Changes.Select(Merges, (change, merge) => new[] { change, Act.Save, merge, Act.Save })));

    /// <summary>So few values make both sides often choose the same one, and often set one back.</summary>
    public static Gen<Move[]> Histories { get; } = Gen
        .Select(
            Gen.Int[0, Users - 1],
            Habits,
            Gen.OneOfConst(0, 0, 1),
            Gen.OneOfConst(0, 1, 1, 2).SelectMany(depth => Gen.Int[0, 5].Array[depth]),
            Gen.Int[0, 1],
            Gen.Int[0, 3],
            (user, acts, slot, picks, field, value) =>
                acts.Select((act, index) => new Move(user, act, slot, picks, field, (value + index) % 4)))
        .Array[1, 40]
        .Select(habits => habits.SelectMany(moves => moves).ToArray());

    public override string ToString() =>
        $"user {User}: {Act} {Slot}{(Act is Act.Edit or Act.Add or Act.Remove ? $" at [{string.Join(", ", Picks)}]" : "")}"
        + (Act is Act.Edit ? $" field {Field} = {Value}" : "");
}
