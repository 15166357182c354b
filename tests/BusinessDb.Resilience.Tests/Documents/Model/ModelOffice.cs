using BusinessDb.Resilience.Tests.Model;

namespace BusinessDb.Resilience.Tests.Documents.Model;

/// <summary>What the manual says that each move does, with no database and none of the library.</summary>
internal sealed class ModelOffice
{
    private static readonly int[] AllSlots = [.. Enumerable.Range(0, Move.Slots)];

    private readonly Stored?[] _committed = new Stored?[Move.Slots];
    private readonly Draft[,] _drafts = new Draft[Move.Users, Move.Slots];
    private readonly Transaction?[] _transactions = new Transaction?[Move.Users];
    private int _clock = 10;

    /// <summary>Each slot begins as <see cref="Invoice.WithLines"/> with two lines.</summary>
    public ModelOffice()
    {
        foreach (var slot in AllSlots)
        {
            var row = _committed[slot] = Inserted(new(0, slot, [0, 0], [NewLine(tag: 0), NewLine(tag: 1)]));
            for (var user = 0; user < Move.Users; user++)
            {
                _drafts[user, slot] = new(row);
            }
        }
    }

    public string Committed(int slot) => _committed[slot]?.Root.ToString() ?? "";

    public (string Document, bool IsModified) Shown(int user, int slot) =>
        (_drafts[user, slot].Shown.ToString(), _drafts[user, slot].IsModified);

    public int[] PathOf(Move move) => _drafts[move.User, move.Slot].PathOf(move);

    /// <summary>False for a move that makes no sense now, or that could wait for another user's transaction.</summary>
    public bool Allows(Move move) => (move.Act, _drafts[move.User, move.Slot]) switch
    {
        (Act.Begin, _) => _transactions[move.User] is null,
        (Act.Commit or Act.Rollback, _) => _transactions[move.User] is not null,
        (Act.TryMerge or Act.MergeMine or Act.MergeTheirs, var draft) => draft.Conflict is not null,
        (Act.New, _) => Visible(move.User, move.Slot) is null,
        (Act.Add, var draft) => !draft.IsDeleted,
        (Act.Remove, var draft) => !draft.IsDeleted && PathOf(move).Length > 0,
        (Act.PutBack, var draft) => draft.Binned is not null,
        (Act.Save or Act.Delete, _) => MayWrite(move.User, move.Slot),
        (Act.SaveAll, _) => AllSlots.All(slot => MayWrite(move.User, slot)),
        _ => true,
    };

    /// <param name="move">The move.</param>
    /// <param name="tag">For what it adds.</param>
    /// <returns>What the user is told.</returns>
    public string Take(Move move, int tag)
    {
        var (user, slot, path) = (move.User, move.Slot, PathOf(move));
        var (draft, row) = (_drafts[user, slot], Visible(user, slot));
        switch (move.Act)
        {
            case Act.Refetch or Act.Delete when draft.Shown.IsNew:
                return nameof(InvalidOperationException);
            case Act.Refetch when draft.IsModified:
                return nameof(UnsavedChangesException);
            case Act.Fetch when row is null:
            case Act.Refetch when row?.Root.Id != draft.Shown.Id:
                return nameof(ObjectNotFoundException);
            case Act.Fetch or Act.New:
                _drafts[user, slot] = new(row ?? new(new(0, slot, [0, 0], []), Version: 0));
                break;
            case Act.Refetch:
                draft.Become(row);
                break;
            case Act.Edit:
                draft.Shown = draft.Shown.At(path, node =>
                    node with { Values = [.. node.Values.Select((value, field) => field == move.Field ? move.Value : value)] });
                break;
            case Act.Add or Act.PutBack:
                var added = move.Act is Act.PutBack ? draft.Binned! : path is [] ? NewLine(tag) : NewTax(tag);
                draft.Shown = draft.Shown.At(
                    move.Act is Act.Add ? path : [], node => node with { Children = [.. node.Children, added] });
                draft.Binned = move.Act is Act.Add ? draft.Binned : null;
                break;
            case Act.Remove:
                draft.Binned = path is [var line] ? draft.Shown.Children.Single(child => child.Tag == line) : draft.Binned;
                draft.Shown = draft.Shown.At(
                    path[..^1], node => node with { Children = Array.FindAll(node.Children, child => child.Tag != path[^1]) });
                break;
            case Act.Reject:
                (draft.Shown, draft.Binned) = (draft.Basis.Root, null);
                break;
            case Act.Save or Act.Delete or Act.SaveAll:
                return Write(user, move.Act is Act.SaveAll ? AllSlots : [slot], move.Act is Act.Delete);
            case Act.TryMerge or Act.MergeMine or Act.MergeTheirs:
                return draft.Merge(move.Act);
            case Act.Begin:
                _transactions[user] = new([], []);
                break;
            default:
                End(user, move.Act is Act.Commit);
                break;
        }

        return Outcomes.Done;
    }

    private static Node NewLine(int tag) => new(0, tag, [10, 0], [NewTax(tag)]);

    private static Node NewTax(int tag) => new(0, tag, [7, 0], []);

    private Stored Inserted(Node root) => new(root.WithIds(id => id == 0 ? ++_clock : id), ++_clock);

    private Stored? Visible(int user, int slot) =>
        _transactions[user]?.Rows.TryGetValue(slot, out var row) is true ? row : _committed[slot];

    private bool MayWrite(int user, int slot) =>
        !(_drafts[user, slot].Shown.IsNew && Visible(user, slot) is not null)
        && !_transactions.Where((other, owner) => owner != user && other?.Rows.ContainsKey(slot) is true).Any();

    private string Write(int user, int[] slots, bool isDelete)
    {
        if (slots.Any(slot => _drafts[user, slot].IsDeleted))
        {
            return nameof(InvalidOperationException);
        }

        var writes = (
            from slot in slots
            let draft = _drafts[user, slot]
            where isDelete || draft.IsModified
            let row = Visible(user, slot) is { } found && found.Root.Id == draft.Shown.Id ? found : null
            select (slot, draft, row, isStale: !draft.Shown.IsNew && row?.Version != draft.Basis.Version)).ToList();
        if (writes.Exists(write => write.isStale))
        {
            return string.Join(
                "; ", writes.Where(write => write.isStale).Select(write => write.draft.Refuse(write.row, isDelete)));
        }

        foreach (var (slot, draft, _, _) in writes)
        {
            var stored = isDelete ? null : Inserted(draft.Shown);
            if (_transactions[user] is { } transaction)
            {
                transaction.Undo.Push(draft.PrepareUndo());
                transaction.Rows[slot] = stored;
            }
            else
            {
                _committed[slot] = stored;
            }

            draft.Become(stored);
        }

        return Outcomes.Done;
    }

    private void End(int user, bool commit)
    {
        var (rows, undo) = _transactions[user]!;
        _transactions[user] = null;
        foreach (var (slot, row) in commit ? rows : [])
        {
            _committed[slot] = row;
        }

        while (!commit && undo.TryPop(out var next))
        {
            next();
        }
    }

    private sealed record Transaction(Dictionary<int, Stored?> Rows, Stack<Action> Undo);
}
