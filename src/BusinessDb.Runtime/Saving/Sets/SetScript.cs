using BusinessDb.CompilerServices;
using BusinessDb.Reading;
using BusinessDb.Saving.Conflicts;
using BusinessDb.Saving.Scripts;
using BusinessDb.Saving.Statements;
using Npgsql;

namespace BusinessDb.Saving.Sets;

/// <summary>The plain updates of one class, in as few statements as their edits allow.</summary>
internal static class SetScript
{
    /// <summary>In characters and bytes. A set is one message, and the server takes none of more than a gigabyte.</summary>
    private const int LengthPerSet = 1 << 24;

    /// <summary>Whether each statement of a write touches its own row, and means the same beside others of its kind.</summary>
    public static bool Fits(ObjectWrite write) =>
        write is { Kind: WriteKind.Update, Lists: [] }
        && Array.TrueForAll(
            write.Statements,
            static statement => statement is
            {
                Kind: StatementKind.Checked, IsPlainWrite: true, Output: StatementOutput.Rows, Parts.IsRowWise: true,
            })
        && write.Witnessed().Length == 0;

    public static IEnumerable<Step> Of(SaveRun run, IEnumerable<ObjectWrite> writes)
    {
        var isFirst = true;
        foreach (var chunk in writes.Chunk(SetMember.MostPerSet))
        {
            if (!isFirst)
            {
                yield return Step.Wait;
            }

            // Each object's statements keep their order.
            isFirst = false;
            foreach (var statement in chunk[0].Declared)
            {
                var running = chunk.Where(write => write.Statements.Contains(statement));
                foreach (var variant in running.GroupBy(write => write.TextOf(statement)))
                {
                    foreach (var step in StepsOf(run, statement, variant.Key, variant))
                    {
                        yield return step;
                    }
                }
            }
        }
    }

    private static IEnumerable<Step> StepsOf(
        SaveRun run, SaveStatement statement, StatementText text, IEnumerable<ObjectWrite> writes)
    {
        var members = writes.Select(write => SetMember.Of(write, text.Parameters, write.Sent)).ToList();
        var columns = new SetColumn?[text.Parameters.Length];
        for (var i = 0; i < columns.Length; i++)
        {
            var example = members.Select(member => member.Parameters[i]).FirstOrDefault(each => !SetColumn.IsNull(each));
            columns[i] = example is null ? null : SetColumn.For(example);
        }

        // What fits no column stays a parameter, which a set must share. An enum has few labels, so its sets stay large.
        foreach (var set in members.GroupBy(member => member, new Sharing(columns)).SelectMany(InMessages))
        {
            var gathered = columns.Select((column, i) => column?.Takes(set[0].Parameters[i]) is true ? column : null).ToArray();
            if (set.Count > 1 && Array.Exists(gathered, column => column is not null))
            {
                yield return new SetStep(run, statement, text, gathered, set);
                continue;
            }

            foreach (var (write, _) in set)
            {
                yield return StatementStep.Of(run, write, statement, write.Sent, guards: false);
            }
        }
    }

    private static IEnumerable<List<SetMember>> InMessages(IEnumerable<SetMember> members)
    {
        var (set, length) = (new List<SetMember>(), 0L);
        foreach (var member in members)
        {
            if (length > LengthPerSet)
            {
                yield return set;
                (set, length) = ([], 0);
            }

            set.Add(member);
            foreach (var parameter in member.Parameters)
            {
                length += (parameter as NpgsqlParameter<string>)?.TypedValue?.Length
                    ?? (parameter as NpgsqlParameter<byte[]>)?.TypedValue?.Length ?? 0;
            }
        }

        yield return set;
    }

    /// <summary>Two members are equal if they differ only in what the columns take.</summary>
    private sealed class Sharing(SetColumn?[] columns) : IEqualityComparer<SetMember>
    {
        public bool Equals(SetMember x, SetMember y)
        {
            for (var i = 0; i < columns.Length; i++)
            {
                if (!Equals(Shared(x, i), Shared(y, i)))
                {
                    return false;
                }
            }

            return true;
        }

        public int GetHashCode(SetMember member)
        {
            var hash = default(HashCode);
            for (var i = 0; i < columns.Length; i++)
            {
                hash.Add(Shared(member, i));
            }

            return hash.ToHashCode();
        }

        // Only texts are compared. Any other type's equality may overlook what the server would store.
        private object? Shared(SetMember member, int position) => member.Parameters[position] switch
        {
            var parameter when columns[position]?.Takes(parameter) is true => null,
            var parameter when SetColumn.IsNull(parameter) => DBNull.Value,
            NpgsqlParameter<string> text when columns[position] is null => text.TypedValue,
            var parameter => parameter,
        };
    }
}
