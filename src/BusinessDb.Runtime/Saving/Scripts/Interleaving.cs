using System.Text.RegularExpressions;
using BusinessDb.CompilerServices;

namespace BusinessDb.Saving.Scripts;

/// <summary>
/// Objects share their round trips by taking turns at each wait. But an insert may find the row of the one before it through the
/// session, as <c>currval</c> does, and then no other object's insert may come between.
/// </summary>
internal static partial class Interleaving
{
    public static bool IsSafeFor(ObjectWrite write) =>
        (write.Kind is not WriteKind.Insert || (write.Target.Class.MayInterleave ??= MayInterleave(write.Target.Class)))
        && (write.Lists.Length == 0 || write.Children.All(IsSafeFor));

    // A default or a trigger can hide the call. An insert that is sent nothing from the earlier ones may well rely on that.
    private static bool MayInterleave(BusinessClass owner) =>
        !Array.Exists(owner.Inserts, insert => AsksSession().IsMatch(insert.Sql))
        && owner.Inserts.Zip(owner.Inserts.Skip(1)).All(pair => pair.First.Output is StatementOutput.None
            || Array.Exists(pair.Second.Parameters, field => !field.IsParentKey && !owner.NewParameters.Contains(field)));

    [GeneratedRegex(@"\b(currval|lastval)\b", RegexOptions.IgnoreCase)]
    private static partial Regex AsksSession();
}
