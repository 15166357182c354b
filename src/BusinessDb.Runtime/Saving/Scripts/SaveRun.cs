using BusinessDb.CompilerServices;
using BusinessDb.Connections;
using BusinessDb.Reading;
using BusinessDb.Saving.Conflicts;
using BusinessDb.Saving.Sets;
using BusinessDb.Saving.Statements;
using Npgsql;

namespace BusinessDb.Saving.Scripts;

/// <summary>One attempt to send some writes, and the first thing that went wrong in it.</summary>
internal sealed class SaveRun(Lease lease, List<ObjectWrite> writes) : Pipeline(lease, StatementsPerTrip)
{
    /// <summary>Bounds the memory of a very large save, and keeps each round trip well within the command timeout.</summary>
    private const int StatementsPerTrip = 2000;

    private bool _isCommitting;

    /// <summary>False once the server has refused a lock that only precedes a delete.</summary>
    public bool MayLock { get; init; } = true;

    /// <summary>False once a brief guard has failed for another reason than a conflict.</summary>
    public bool MayBeBrief { get; init; }

    /// <summary>Whether the writes go in <see cref="AnyOrder"/>.</summary>
    public bool IsInAnyOrder { get; init; }

    /// <summary>Whether a rollback could go unseen, so that the writes need a <see cref="Receipt"/> of their own.</summary>
    public bool IsExposed { get; init; }

    /// <summary>In a rehearsal, the writes to send. Any other is left out with all beneath it.</summary>
    public HashSet<ObjectWrite>? Only { get; init; }

    /// <summary>What the save fails with, unless an object proves to be stale.</summary>
    public Exception? Refusal { get; private set; }

    /// <summary>The refusal is a fault in the SQL or its use, which no merge would cure.</summary>
    public bool IsRefusalCertain { get; private set; }

    /// <summary>Why a returned value could not be read. The batch is read on, to learn whether it committed.</summary>
    public FieldMappingException? Unreadable { get; set; }

    /// <summary>The transaction in which the writes stand, if anything will have to ask what became of it.</summary>
    public Receipt? Receipt { get; private set; }

    /// <summary>The write whose statement the server refused.</summary>
    public ObjectWrite? FailedWrite => (Failed as WriteStep)?.Write;

    protected override bool IsStopped => Refusal is not null || Unreadable is not null;

    /// <summary>Whether the server can judge the whole of a write, so that its commit can travel with it.</summary>
    public static bool FitsOneTrip(Lease lease, ObjectWrite write) =>
        lease.Database.Settings.OneTripSaves
        && write is { Kind: not WriteKind.Insert, Lists: [] }
        && Guard.Covers(write, write.Statements)
        && write.Witnessed().Length == 0

        // On a pool, a value that cannot be read comes too late to undo the save. Elsewhere that is not worth the trip.
        && (lease.IsInTransaction is false || write.IsDelete
            || Array.TrueForAll(write.Statements, each => (each.Columns?.Length ?? 0) == each.Versions.Length));

    /// <summary>Gives steps an xmin of their own.</summary>
    public static IEnumerable<Step> InSavepoint(IEnumerable<Step> steps) =>
        steps.Prepend(new("SAVEPOINT businessdb_object")).Append(new("RELEASE businessdb_object"));

    public void Refuse(Exception refusal, bool isCertain)
    {
        if (Refusal is null)
        {
            (Refusal, IsRefusalCertain) = (refusal, isCertain);
        }
    }

    /// <summary>Sends the one write guarded, with the scope's commit behind it.</summary>
    public ValueTask SendInOneTripAsync(WriteScope scope, CancellationToken cancellation)
    {
        var steps = new List<Step>(writes[0].Statements.Length);
        foreach (var statement in writes[0].Statements)
        {
            steps.Add(StatementStep.Of(this, writes[0], statement, writes[0].Sent, guards: true));
        }

        if (IsExposed)
        {
            steps.Add(NewReceipt());
        }

        _isCommitting = true;
        return RunAsync(steps, scope, cancellation);
    }

    /// <summary>Sends the writes and reads back what needs it. The caller commits unless something was refused.</summary>
    public async ValueTask SendAsync(CancellationToken cancellation)
    {
        var readBack = Only is null && writes.Exists(write => write.IsReadBack) ? new ReadBack(this) : null;
        await RunAsync(Script(readBack), ending: null, cancellation).ConfigureAwait(false);
        (IsStopped ? null : readBack)?.Match();
        foreach (var write in IsStopped ? [] : writes)
        {
            CheckVersions(write);
        }
    }

    /// <summary>Notes a checked version that has not moved, in a write or beneath it.</summary>
    public void CheckVersions(ObjectWrite write)
    {
        if (write.Result.VersionThatStoodStill() is { } version)
        {
            Refuse(Refusals.StoodStill(write, version), isCertain: false);
        }

        foreach (var list in write.Lists)
        {
            Array.ForEach(list.Kept, CheckVersions);
        }
    }

    /// <summary>Commits, unless that has travelled with the writes.</summary>
    public ValueTask CommitAsync(WriteScope scope, CancellationToken cancellation)
    {
        _isCommitting = true;
        return scope.CommitAsync(cancellation);
    }

    /// <summary>Whether an error came while the commit of a whole transaction was on its way.</summary>
    public bool WasCommitting(WriteScope scope) => _isCommitting && !scope.IsSavepoint;

    /// <summary>If a guard raised the error, notes what it stands for.</summary>
    public bool Explains(PostgresException error)
    {
        if (Failed is not StatementStep { Write: var write, Statement: var statement, IsBrief: var isBrief }
            || Guard.RowsIn(error, isBrief) is not { } rows)
        {
            return false;
        }

        Refuse(
            rows == 1 ? Refusals.StoodStill(write, statement.Versions[0]) : Refusals.RowCount(write, statement, rows), rows > 1);
        return true;
    }

    protected override void OnStrayResult() =>
        Unreadable = new("A statement of the save returned rows that its text does not show. Does a rule add them?");

    /// <summary>
    /// All writes of a transaction share one xmin. If such an object changed a row that an earlier one had just saved,
    /// that one's new version would not show it. A savepoint gives it an xmin of its own. The same goes for a trigger
    /// that writes another class's table, so in a mix of classes every object gets one.
    /// </summary>
    private static bool MayWriteOthersRows(ObjectWrite write) => write.IsReadBack || Array.Exists(
        write.Statements,
        statement => statement is { Kind: StatementKind.Unchecked } or { Kind: StatementKind.Checked, IsPlainWrite: false });

    private IEnumerable<Step> InGivenOrder()
    {
        // An object that is read back at the end sees what the others did to its rows.
        var needsSavepoints = writes.Count > 1 && !writes.TrueForAll(write => write.IsReadBack);
        var isMixed = needsSavepoints && writes.Exists(write => write.Target.Class != writes[0].Target.Class);
        var script = new WriteScript(this);
        return writes.SelectMany(write => isMixed || (needsSavepoints && MayWriteOthersRows(write))
            ? InSavepoint(script.Of(write, parent: null))
            : script.Of(write, parent: null));
    }

    private IEnumerable<Step> Script(ReadBack? readBack)
    {
        if (writes.Exists(write => write.Inserts))
        {
            yield return new ReceiptStep(this, ofSavepoint: false);
        }

        foreach (var step in IsInAnyOrder ? AnyOrder.Of(this, writes) : InGivenOrder())
        {
            yield return step;
        }

        if (IsExposed)
        {
            yield return NewReceipt();
        }

        if (writes.Exists(write => write.Kind is WriteKind.Insert))
        {
            yield return Step.Wait;
        }

        foreach (var step in readBack?.Of(writes) ?? [])
        {
            yield return step;
        }
    }

    /// <summary>An xmin that a write returns names its savepoint. Asking the server's locks for that is slower.</summary>
    private ReceiptStep NewReceipt()
    {
        foreach (var write in writes.Where(write => write is { Kind: WriteKind.Update, Lists: [] }))
        {
            var returned = write.Statements.Where(each => each is { IsPlainWrite: true, Output: StatementOutput.Rows })
                .SelectMany(each => each.Versions.Where(version => Guard.Covers(write, [each])))
                .FirstOrDefault(version => version.IsXmin);
            if (returned is not null)
            {
                return new(this, ofSavepoint: false, () => (uint?)returned.ValueIn(write.Result.Stored));
            }
        }

        return new(this, ofSavepoint: true);
    }

    private sealed class ReceiptStep(SaveRun run, bool ofSavepoint, Func<uint?>? xmin = null)
        : Step(Receipt.Sql(ofSavepoint), hasRows: true)
    {
        public override void Read(NpgsqlDataReader reader) => run.Receipt = Receipt.Read(reader, xmin?.Invoke());
    }
}
