namespace BusinessDb.Generators.Tests.Fixing;

public abstract class FixTest
{
    /// <summary>Fixes all diagnostics of each rule in turn. The result must be as marked, and compile with no finding.</summary>
    protected static async Task ExpectAsync(string ids, params string[] marked)
    {
        using var editor = Open(marked);
        foreach (var id in ids.Split(' '))
        {
            await editor.FixAllAsync(id);
        }

        Assert.That((await editor.SourcesAsync())[..^1], Is.EqualTo(marked.Select(Change.After)));
        Assert.That(await editor.DiagnosticsAsync(), Is.Empty);
    }

    /// <summary>The light bulb offers just these, and fixing all takes none of them.</summary>
    protected static async Task ExpectOnlyGuessesAsync(string id, string source, params string[] titles)
    {
        using var editor = Open(source);
        Assert.That((await editor.OffersAsync(id)).Select(offer => offer.Title), Is.EqualTo(titles));
        await editor.FixAllAsync(id);
        Assert.That((await editor.SourcesAsync())[0], Is.EqualTo(source));
    }

    private protected static Editor Open(params string[] marked) => new(Build.Compile([.. marked.Select(Change.Before)]));
}
