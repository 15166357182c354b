using Microsoft.Extensions.DependencyInjection;

namespace BusinessDb.Extensions.Hosting;

/// <summary>Puts a scoped database with settings in the place of a registered one, so that no service gets it without.</summary>
internal static class ScopedSettings
{
    public static IServiceCollection Add(
        IServiceCollection services, object? key, Func<IServiceProvider, IEnumerable<(string Name, string Value)>> settings)
    {
        ArgumentNullException.ThrowIfNull(services);
        ArgumentNullException.ThrowIfNull(settings);
        var registered = services
            .LastOrDefault(each => each.ServiceType == typeof(BusinessDatabase) && Equals(each.ServiceKey, key))
            ?? throw new InvalidOperationException(
                $"There is no BusinessDatabase to give settings to. Call Add{(key is null ? "" : "Keyed")}BusinessDb first.");

        // Under a key that nobody else has, the container still makes the database once and disposes it.
        var hidden = new object();
        services[services.IndexOf(registered)] = Rekeyed(registered, hidden);
        return services.AddKeyedScoped(
            key, (provider, _) => provider.GetRequiredKeyedService<BusinessDatabase>(hidden).WithSettings(settings(provider)));
    }

    // The class has no public constructor, so it can only be registered as an instance or by a factory.
    private static ServiceDescriptor Rekeyed(ServiceDescriptor registered, object key) =>
        (registered.IsKeyedService ? registered.KeyedImplementationInstance : registered.ImplementationInstance) is { } instance
            ? new(typeof(BusinessDatabase), key, instance)
            : new(
                typeof(BusinessDatabase),
                key,
                (provider, _) => registered.IsKeyedService
                    ? registered.KeyedImplementationFactory!(provider, registered.ServiceKey)
                    : registered.ImplementationFactory!(provider),
                registered.Lifetime);
}
