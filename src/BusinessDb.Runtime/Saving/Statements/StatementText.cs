using System.Globalization;

namespace BusinessDb.Saving.Statements;

/// <summary>A statement as it is sent, with the fields that its <c>$n</c> stand for.</summary>
internal sealed class StatementText(string sql, BusinessField[] parameters)
{
    public string Sql => sql;

    public BusinessField[] Parameters => parameters;

    /// <summary>Which items of its <c>SET</c> it writes, if it is a variant that leaves some out.</summary>
    public string? Choice { get; private init; }

    /// <summary>The text inside its <see cref="Guard"/>, made on first use.</summary>
    public string? Guarded { get; set; }

    /// <inheritdoc cref="Guarded"/>
    public string? BrieflyGuarded { get; set; }

    /// <summary>Fills in a composite format over some of these fields. Only those that it names are sent.</summary>
    public static StatementText From(string format, BusinessField[] fields, string? choice = null)
    {
        var named = new List<BusinessField>();
        var text = string.Format(CultureInfo.InvariantCulture, format, [.. fields.Select(field => new Slot(field, named))]);
        return new(text, [.. named]) { Choice = choice };
    }

    /// <summary>Takes the next number when it is first spelled.</summary>
    private sealed class Slot(BusinessField field, List<BusinessField> named)
    {
        public override string ToString()
        {
            if (!named.Contains(field))
            {
                named.Add(field);
            }

            return $"${named.IndexOf(field) + 1}";
        }
    }
}
