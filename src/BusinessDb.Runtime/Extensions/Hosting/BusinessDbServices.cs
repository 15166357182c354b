using System.Globalization;
using BusinessDb;
using BusinessDb.Extensions.Hosting;
using BusinessDb.Values;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.Logging;
using Npgsql;

namespace Microsoft.Extensions.DependencyInjection;

/// <summary>
/// Registers a <see cref="BusinessDatabase"/> as a singleton. It logs through the container's
/// <see cref="ILoggerFactory"/>, and runs the container's <see cref="SaveHook"/> singletons.
/// </summary>
public static class BusinessDbServices
{
    private const string Section = "BusinessDb";

    /// <summary>Registers the database of a connection string.</summary>
    /// <param name="services">The container.</param>
    /// <param name="connectionString">An Npgsql connection string.</param>
    /// <param name="configure">Changes the options.</param>
    public static IServiceCollection AddBusinessDb(
        this IServiceCollection services, string connectionString, Action<BusinessDatabaseOptions>? configure = null) =>
        services.AddSingleton(Factory(connectionString, configure));

    /// <summary>
    /// Registers the database of <c>ConnectionStrings:name</c>, with options from the section <c>BusinessDb</c>.
    /// </summary>
    /// <param name="services">The container.</param>
    /// <param name="configuration">The application's configuration.</param>
    /// <param name="name">The connection string's name.</param>
    /// <param name="configure">Changes the options, after the configuration has.</param>
    public static IServiceCollection AddBusinessDb(
        this IServiceCollection services,
        IConfiguration configuration,
        string name = Section,
        Action<BusinessDatabaseOptions>? configure = null) =>
        services.AddBusinessDb(ConnectionString(configuration, name), OptionsFrom(configuration) + configure);

    /// <summary>Registers a database over the container's <see cref="NpgsqlDataSource"/>, which it borrows.</summary>
    /// <param name="services">The container.</param>
    /// <param name="configure">Changes the options.</param>
    public static IServiceCollection AddBusinessDb(
        this IServiceCollection services, Action<BusinessDatabaseOptions>? configure = null) =>
        services.AddSingleton(provider => Borrow(provider, provider.GetService<NpgsqlDataSource>(), configure));

    /// <summary>Registers a database over the container's <see cref="NpgsqlDataSource"/> of the same key.</summary>
    /// <param name="services">The container.</param>
    /// <param name="key">The data source's key, and the database's.</param>
    /// <param name="configure">Changes the options.</param>
    public static IServiceCollection AddKeyedBusinessDb(
        this IServiceCollection services, object key, Action<BusinessDatabaseOptions>? configure = null) =>
        services.AddKeyedSingleton(
            key, (provider, _) => Borrow(provider, provider.GetKeyedService<NpgsqlDataSource>(key), configure));

    /// <summary>Registers one of several databases under a key.</summary>
    /// <param name="services">The container.</param>
    /// <param name="key">The key, for <c>[FromKeyedServices]</c>.</param>
    /// <param name="connectionString">An Npgsql connection string.</param>
    /// <param name="configure">Changes the options.</param>
    public static IServiceCollection AddKeyedBusinessDb(
        this IServiceCollection services, object key, string connectionString, Action<BusinessDatabaseOptions>? configure = null)
    {
        var create = Factory(connectionString, configure);
        return services.AddKeyedSingleton(key, (provider, _) => create(provider));
    }

    /// <summary>Registers the database of <c>ConnectionStrings:name</c> under that name as its key.</summary>
    /// <param name="services">The container.</param>
    /// <param name="name">The connection string's name, and the key for <c>[FromKeyedServices]</c>.</param>
    /// <param name="configuration">The application's configuration.</param>
    /// <param name="configure">Changes the options, after the configuration has.</param>
    public static IServiceCollection AddKeyedBusinessDb(
        this IServiceCollection services,
        string name,
        IConfiguration configuration,
        Action<BusinessDatabaseOptions>? configure = null) =>
        services.AddKeyedBusinessDb(name, ConnectionString(configuration, name), OptionsFrom(configuration) + configure);

    /// <summary>
    /// Gives each scope, such as a web request, the database that was registered before, with settings of its own. The
    /// <see cref="BusinessDatabase"/> is a scoped service from then on.
    /// </summary>
    /// <param name="services">The container.</param>
    /// <param name="settings">Runs once in each scope, when the database is first asked for.</param>
    public static IServiceCollection AddBusinessDbSettings(
        this IServiceCollection services, Func<IServiceProvider, IEnumerable<(string Name, string Value)>> settings) =>
        ScopedSettings.Add(services, key: null, settings);

    /// <summary>The same as <see cref="AddBusinessDbSettings"/>, for the database of a key.</summary>
    /// <param name="services">The container.</param>
    /// <param name="key">The database's key.</param>
    /// <param name="settings">Runs once in each scope, when the database is first asked for.</param>
    public static IServiceCollection AddKeyedBusinessDbSettings(
        this IServiceCollection services, object key, Func<IServiceProvider, IEnumerable<(string Name, string Value)>> settings)
    {
        ArgumentNullException.ThrowIfNull(key);
        return ScopedSettings.Add(services, key, settings);
    }

    private static Func<IServiceProvider, BusinessDatabase> Factory(
        string connectionString, Action<BusinessDatabaseOptions>? configure)
    {
        ArgumentException.ThrowIfNullOrWhiteSpace(connectionString);
        return provider => BusinessDatabase.Create(connectionString, Options(provider, configure));
    }

    private static BusinessDatabase Borrow(
        IServiceProvider provider, NpgsqlDataSource? pool, Action<BusinessDatabaseOptions>? configure) => pool is not null
        ? BusinessDatabase.From(pool, Options(provider, configure))
        : throw new InvalidOperationException(
            "The container has no NpgsqlDataSource for this BusinessDatabase. Register one, under the same key if there is " +
            "a key, or pass a connection string.");

    private static BusinessDatabaseOptions Options(IServiceProvider provider, Action<BusinessDatabaseOptions>? configure)
    {
        var options = new BusinessDatabaseOptions { LoggerFactory = provider.GetService<ILoggerFactory>() };
        foreach (var hook in provider.GetServices<SaveHook>())
        {
            options.Hooks.Add(hook);
        }

        configure?.Invoke(options);
        return options;
    }

    private static string ConnectionString(IConfiguration configuration, string name) =>
        configuration.GetConnectionString(name) is { Length: > 0 } found
            ? found
            : throw new InvalidOperationException(
                $"The configuration has no connection string. Set ConnectionStrings:{name} in appsettings.json, or the " +
                $"environment variable ConnectionStrings__{name}.");

    private static Action<BusinessDatabaseOptions> OptionsFrom(IConfiguration configuration) => options =>
    {
        var section = configuration.GetSection(Section);
        options.OneTripSaves = Setting(section, nameof(options.OneTripSaves), options.OneTripSaves);
        options.WarnOfUnsavedChanges = Setting(section, nameof(options.WarnOfUnsavedChanges), options.WarnOfUnsavedChanges);
        options.MaxTransactionAttempts = Setting(section, nameof(options.MaxTransactionAttempts), options.MaxTransactionAttempts);
    };

    private static T Setting<T>(IConfigurationSection section, string name, T fallback)
        where T : IParsable<T> =>
        section[name] is not { } text ? fallback
        : T.TryParse(text, CultureInfo.InvariantCulture, out var value) ? value
        : throw new InvalidOperationException(
            $"The setting {section.Path}:{name} is \"{text}\". Give it a value of type {TypeNames.Of(typeof(T))}.");
}
