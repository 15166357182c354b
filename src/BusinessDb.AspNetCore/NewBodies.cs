using BusinessDb.AspNetCore.Http;
using Microsoft.AspNetCore.Http;

namespace BusinessDb.AspNetCore;

/// <summary>Makes objects from a request body that is an array, as for an import.</summary>
public static class NewBodies
{
    /// <summary>
    /// Makes an object of each element. They are not saved. A mistake's path begins with its element's index, as in
    /// <c>[3].email</c>, and so does that of a rule which the object's save finds broken.
    /// </summary>
    /// <param name="bodies">The whole array, in the client's order.</param>
    /// <exception cref="BadHttpRequestException">An element does not fit.</exception>
    public static List<T> ToObjects<T>(this IEnumerable<NewBody<T>?> bodies)
        where T : BusinessObject, IBusinessObject<T>
    {
        ArgumentNullException.ThrowIfNull(bodies);
        List<T> made = [];
        List<(int Index, IDictionary<string, string[]> Errors)> refused = [];
        foreach (var (index, body) in bodies.Index().TakeWhile(_ => refused.Count < Elements.MaxReported))
        {
            try
            {
                made.Add(body?.ToObject() ?? throw Refusal.Invalid([("", "It must be a JSON object.")]));
                Elements.Remember(made[^1], index);
            }
            catch (Refusal refusal) when (refusal.Errors is { } errors)
            {
                refused.Add((index, errors));
            }
        }

        return refused.Count == 0 ? made : throw Refusal.Invalid(
            from element in refused
            from error in element.Errors
            from message in error.Value
            select (Elements.PathIn(element.Index, error.Key), message));
    }
}
