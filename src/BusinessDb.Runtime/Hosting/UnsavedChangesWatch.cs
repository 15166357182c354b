using Microsoft.Extensions.Logging;

namespace BusinessDb;

/// <summary>Only its object refers to a watch, so the two are collected together, and the watch has the last look.</summary>
internal sealed class UnsavedChangesWatch(BusinessObject target, ILogger logger)
{
    ~UnsavedChangesWatch()
    {
        try
        {
            if (target.IsModified && !target.State.IsDeleted)
            {
                Log.CollectedUnsaved(logger, target.Identity, string.Join(", ", target.GetChanges()));
            }
        }
        catch (Exception)
        {
            // The logger may be disposed by now, and an exception on the finalizer's thread would end the process.
        }
    }
}
