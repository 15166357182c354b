using CsCheck;

namespace BusinessDb.Resilience.Tests.Model;

internal enum Verb
{
    Fetch,
    Edit,
    Reject,
    Refetch,
    Save,
    SaveAll,
    TryMerge,
    MergeMine,
    MergeTheirs,
    Delete,
    Create,
    Begin,
    Commit,
    Rollback,
}

/// <summary>What one user does next. Only an edit uses the field and the value.</summary>
internal sealed record Step(int User, Verb Verb, int Account, int Field, int Value)
{
    public const int Users = 3;
    public const int Accounts = 2;

    /// <summary>The user whose objects are of the class that spares the ledger.</summary>
    public const int SparingUser = 2;

    /// <summary>The first two are the account table's, the others the ledger's.</summary>
    public static readonly string[] Fields = ["Balance", "Overdraft", "Booked", "Fees"];

    /// <summary>
    /// Short runs of one user on one account, since single random steps would seldom get as far as a merge.
    /// </summary>
    private static readonly Gen<Verb[]> Habits = Gen.Frequency(
        (6, Gen.Enum<Verb>().Array[1]),
        (2, Gen.Const<Verb[]>([Verb.Edit])),
        (4, Gen.Const<Verb[]>([Verb.Edit, Verb.Save])),
        (1, Gen.Const<Verb[]>([Verb.Create, Verb.Fetch])),
        (1, Gen.Const<Verb[]>([Verb.Begin, Verb.Edit, Verb.Save])),
        (1, Gen.Const<Verb[]>([Verb.Edit, Verb.Rollback, Verb.Save])),
        (1, Gen.Const<Verb[]>([Verb.Edit, Verb.SaveAll, Verb.Commit])),
        (4, Gen.OneOfConst(Verb.TryMerge, Verb.MergeMine, Verb.MergeTheirs)
            .Select(merge => new[] { Verb.Edit, Verb.Save, merge, Verb.Save })));

    /// <summary>So few values make both sides often choose the same one, and often set one back.</summary>
    public static Gen<Step[]> Histories { get; } = Gen
        .Select(
            Gen.Int[0, Users - 1],
            Habits,
            Gen.Int[0, Accounts - 1],
            Gen.Int[0, Fields.Length - 1],
            Gen.Int[0, 3],
            (user, verbs, account, field, value) => verbs.Select(verb => new Step(user, verb, account, field, value)))
        .Array[1, 50]
        .Select(habits => habits.SelectMany(steps => steps).ToArray());

    public override string ToString() =>
        $"user {User}: {Verb} {Account}{(Verb is Verb.Edit ? $" {Fields[Field]} = {Value}" : "")}";
}
