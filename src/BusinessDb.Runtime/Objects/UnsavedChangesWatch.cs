using BusinessDb.Objects.Documents;
using Microsoft.Extensions.Logging;

namespace BusinessDb.Objects;

/// <summary>Only its object refers to a watch, so the two are collected together, and the watch has the last look.</summary>
internal sealed partial class UnsavedChangesWatch(BusinessObject target, ILogger logger)
{
    ~UnsavedChangesWatch()
    {
        try
        {
            if (target.IsModified && !target.State.IsDeleted && target.Parent() is null)
            {
                CollectedUnsaved(logger, target.Identity, target.NamesOfChanges);
            }
        }
        catch (Exception)
        {
            // The logger may be disposed by now, and an exception on the finalizer's thread would end the process.
        }
    }

    [LoggerMessage(5, LogLevel.Warning, "{Target} was garbage-collected with unsaved changes to {Fields}.")]
    private static partial void CollectedUnsaved(ILogger logger, string target, string fields);
}
