using BusinessDb.Tool.Connections;
using BusinessDb.Tool.Fingerprint;

namespace BusinessDb.Tool.Upgrade.Steps;

/// <summary>A version's <c>fingerprint.txt</c>.</summary>
internal sealed record ExpectedSchema(string Path, SchemaListing Listing)
{
    /// <summary>What a match does not show, so that nobody takes it for more than it is.</summary>
    public string Caveat =>
        Listing.Format == 1 ? ", whose format 1 leaves out triggers, functions, checks, defaults, indexes and policies" : "";

    /// <param name="database">The database that must match.</param>
    /// <param name="called">What the message calls it.</param>
    /// <param name="advice">What the message tells the user to do.</param>
    /// <param name="cancellationToken">Cancels the reading.</param>
    public async Task CheckAsync(Database database, string called, string advice, CancellationToken cancellationToken)
    {
        var actual = await SchemaReader.ReadAsync(database, Listing.Format, cancellationToken);
        if (actual.DifferencesFrom(Listing) is [_, ..] differences)
        {
            throw new ProblemException([$"{called} differs from {Path}:", .. differences, advice]);
        }
    }
}
