namespace BusinessDb.AspNetCore.Http;

/// <summary>Marks an endpoint that is under <see cref="ETags.WithETags"/>, for its description.</summary>
internal sealed class SendsETags
{
    public static SendsETags Instance { get; } = new();
}
