using System.Collections;
using System.ComponentModel;
using System.ComponentModel.DataAnnotations;
using BusinessDb.Objects;

namespace BusinessDb.CompilerServices;

/// <summary>A business class that has rules or constraint messages. For generated code.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public interface IHasValidationRules : INotifyDataErrorInfo
{
    event EventHandler<DataErrorsChangedEventArgs>? INotifyDataErrorInfo.ErrorsChanged
    {
        add => ObjectErrors.Of((BusinessObject)this).Changed += value;
        remove => ObjectErrors.Of((BusinessObject)this).Changed -= value;
    }

    /// <summary>What the class's attributes say.</summary>
    ValidationRules Rules { get; }

    bool INotifyDataErrorInfo.HasErrors => ((BusinessObject)this).State.Errors?.Any is true;

    IEnumerable INotifyDataErrorInfo.GetErrors(string? propertyName) =>
        ((BusinessObject)this).State.Errors?.MessagesAt(propertyName ?? "") ?? [];
}

/// <summary>The validation attributes of a class, made without reflection. For generated code.</summary>
/// <param name="isValidated">The class says <c>[Validated]</c>. A child is also checked when its parent does.</param>
/// <param name="properties">The properties that have attributes.</param>
/// <param name="attributes">The attributes on the class.</param>
/// <param name="constraints">Each <c>[ConstraintMessage]</c>, with the name of its property or an empty one.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class ValidationRules(
    bool isValidated,
    PropertyRules[] properties,
    ValidationAttribute[] attributes,
    (string Constraint, string Member, string Message)[] constraints)
{
    internal bool IsValidated => isValidated;

    internal PropertyRules[] Properties => properties;

    internal ValidationAttribute[] Attributes => attributes;

    /// <summary>What to say of a broken constraint: at the fields that have words for it, or else at the object.</summary>
    internal Problem[] ProblemsOf(string constraint, bool mayUseFields)
    {
        var named = Array.FindAll(constraints, each => each.Constraint == constraint);
        var atMembers = mayUseFields && Array.Exists(named, each => each.Member.Length > 0);
        return
        [
            .. named.Where(each => (each.Member.Length > 0) == atMembers)
                .GroupBy(each => each.Message, each => each.Member, (message, members) => new Problem([.. members], message)),
        ];
    }
}

/// <summary>The validation attributes of a property. For generated code.</summary>
/// <param name="name">The property's name.</param>
/// <param name="value">Gets it.</param>
/// <param name="attributes">Its attributes.</param>
/// <param name="display">Its <c>[Display]</c>, whose name may depend on the current culture.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class PropertyRules(
    string name, Func<BusinessObject, object?> value, ValidationAttribute[] attributes, DisplayAttribute? display = null)
{
    internal string Name => name;

    internal List<ValidationResult> Check(BusinessObject target)
    {
        var results = new List<ValidationResult>();
        var context = new ValidationContext(target, display?.GetName() ?? name, null, null) { MemberName = name };
        Validator.TryValidateValue(value(target), context, results, attributes);
        return results;
    }
}
