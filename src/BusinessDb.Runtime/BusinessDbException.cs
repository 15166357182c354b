namespace BusinessDb;

/// <summary>The base of this library's exceptions. Their messages hold no field's value but the key's.</summary>
public class BusinessDbException : Exception
{
    internal BusinessDbException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

/// <summary>No row has the key that was asked for.</summary>
public sealed class ObjectNotFoundException : BusinessDbException
{
    internal ObjectNotFoundException(string message)
        : base(message)
    {
    }
}

/// <summary>A statement that must touch or return exactly one row did not, and a stale version is not why.</summary>
public sealed class UnexpectedRowCountException : BusinessDbException
{
    internal UnexpectedRowCountException(string message)
        : base(message)
    {
    }
}

/// <summary>A refetch would have discarded edits.</summary>
public sealed class UnsavedChangesException : BusinessDbException
{
    internal UnsavedChangesException(string message)
        : base(message)
    {
    }
}

/// <summary>A value does not fit its field, or a field does not fit its column.</summary>
public sealed class FieldMappingException : BusinessDbException
{
    internal FieldMappingException(string message, Exception? cause = null)
        : base(message, cause)
    {
    }
}

/// <summary>
/// The connection failed at a point where the server may or may not have committed. The objects keep their edits.
/// Saving them again is safe: if the first attempt did commit, the second is a conflict.
/// </summary>
public sealed class SaveOutcomeUnknownException : BusinessDbException
{
    internal SaveOutcomeUnknownException(string message, Exception? cause)
        : base(message, cause)
    {
    }
}
