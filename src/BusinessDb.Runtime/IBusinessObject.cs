using System.ComponentModel;
using System.Diagnostics.CodeAnalysis;
using BusinessDb.CompilerServices;

namespace BusinessDb;

/// <summary>A class with <c>[FetchSql]</c>. The generator implements this; use it as a generic constraint.</summary>
/// <typeparam name="TSelf">The class itself.</typeparam>
public interface IBusinessObject<TSelf>
    where TSelf : BusinessObject, IBusinessObject<TSelf>
{
    /// <summary>What the generator knows of the class. For generated code.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    [SuppressMessage("Naming", "CA1716", Justification = "Only generated C# implements it.")]
    static abstract BusinessClass<TSelf> Class { get; }
}
