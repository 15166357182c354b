using System.Collections.Concurrent;
using System.Diagnostics;
using System.Diagnostics.Metrics;
using System.Runtime.CompilerServices;
using Microsoft.Extensions.Configuration;
using Microsoft.Extensions.DependencyInjection;
using Microsoft.Extensions.Logging;

namespace BusinessDb.Runtime.Tests.Hosting;

[NonParallelizable]
public sealed class HostingTests() : DatabaseTest(Clinic.Schema)
{
    [Test]
    public async Task Databases_come_from_the_configuration_with_the_containers_logger_and_hooks()
    {
        var configuration = Configuration(
            ("ConnectionStrings:BusinessDb", ConnectionString),
            ("ConnectionStrings:Replica", ConnectionString + ";Options=-c default_transaction_read_only=on"));
        using var log = new RecordingLogger();
        await using var services = new ServiceCollection()
            .AddSingleton<ILoggerFactory>(log)
            .AddSingleton<SaveHook, MovesToJena>()
            .AddBusinessDb(configuration)
            .AddKeyedBusinessDb("Replica", configuration)
            .BuildServiceProvider();
        var replica = services.GetRequiredKeyedService<BusinessDatabase>("Replica");

        var patient = await Patient.FetchAsync(replica, 1);
        patient.Name = "Eve";
        await ThrowsAsync<Npgsql.PostgresException>(() => patient.SaveAsync(replica));
        await patient.SaveAsync(services.GetRequiredService<BusinessDatabase>());

        Assert.That((await Patient.FetchAsync(Db, 1)).City, Is.EqualTo("Jena"));
        Assert.That(log.Lines, Is.EqualTo(["Debug: Wrote Patient(PkPatient=1)."]));
    }

    [Test]
    public void A_missing_or_malformed_setting_is_named()
    {
        var malformed = Configuration(("ConnectionStrings:BusinessDb", ConnectionString), ("BusinessDb:OneTripSaves", "maybe"));
        using var services = new ServiceCollection().AddBusinessDb(malformed).BuildServiceProvider();

        Assert.That(
            () => new ServiceCollection().AddBusinessDb(Configuration()),
            Throws.InvalidOperationException.With.Message.Contains("ConnectionStrings:BusinessDb"));
        Assert.That(
            services.GetRequiredService<BusinessDatabase>,
            Throws.InvalidOperationException.With.Message.Contains("BusinessDb:OneTripSaves"));
    }

    [Test]
    public async Task Logs_traces_and_counters_tell_what_happened_and_hold_no_value()
    {
        var seen = new ConcurrentQueue<string>();
        using var activities = new ActivityListener
        {
            ShouldListenTo = source => source.Name == "BusinessDb",
            Sample = (ref _) => ActivitySamplingResult.AllData,
            ActivityStopped = activity => seen.Enqueue($"{activity.OperationName} {string.Concat(activity.TagObjects)}"),
        };
        ActivitySource.AddActivityListener(activities);
        using var meters = new MeterListener();
        meters.InstrumentPublished = (instrument, listener) =>
        {
            if (instrument.Meter.Name == "BusinessDb")
            {
                listener.EnableMeasurementEvents(instrument);
            }
        };
        meters.SetMeasurementEventCallback<long>((counter, count, tags, _) => seen.Enqueue($"{counter.Name} +{count} {tags[0]}"));
        meters.Start();
        using var log = new RecordingLogger();
        await using var db = BusinessDatabase.Create(ConnectionString, new() { LoggerFactory = log });

        var patient = await Patient.FetchAsync(db, 1);
        patient.Name = "Secret";
        await SqlAsync("UPDATE address SET city = 'Secret'");
        (await patient.TrySaveAsync(db)).Conflict!.TryMerge();
        await patient.SaveAsync(db);

        const string Source = "[businessdb.source, Patient]";
        Assert.That(seen, Is.EqualTo(
        [
            $"businessdb.fetches +1 {Source}", $"businessdb.fetch {Source}",
            $"businessdb.conflicts +1 {Source}", $"businessdb.save {Source}[businessdb.objects, 1][businessdb.conflicts, 1]",
            $"businessdb.saves +1 {Source}", $"businessdb.save {Source}[businessdb.objects, 1]",
        ]));
        Assert.That(log.Lines, Is.EqualTo(
        [
            "Information: Patient(PkPatient=1) was not written, because of a conflict: Changed.",
            "Debug: Wrote Patient(PkPatient=1).",
        ]));
    }

    [Test]
    public async Task An_object_collected_with_unsaved_changes_is_reported_on_request([Values] bool requested)
    {
        using var log = new RecordingLogger();
        await using var db = BusinessDatabase.Create(
            ConnectionString, new() { LoggerFactory = log, WarnOfUnsavedChanges = requested });

        var forgotten = await EditAndForgetAsync(db);
        for (var i = 0; i < 1000 && forgotten.IsAlive; i++)
        {
            await Task.Delay(5);
            GC.Collect();
            GC.WaitForPendingFinalizers();
        }

        Assert.That(forgotten.IsAlive, Is.False);
        Assert.That(
            log.Lines,
            requested
                ? Is.EqualTo(["Warning: Patient(PkPatient=2) was garbage-collected with unsaved changes to Name."])
                : Is.Empty);
    }

    [MethodImpl(MethodImplOptions.NoInlining)]
    private static async Task<WeakReference> EditAndForgetAsync(BusinessDatabase db)
    {
        var household = await Patient.InCityAsync(db, "Leipzig");
        household[1].Name = "Secret";
        return new(household[1], trackResurrection: true);
    }

    private static IConfiguration Configuration(params (string Key, string? Value)[] settings) =>
        new ConfigurationBuilder().AddInMemoryCollection(settings.ToDictionary()).Build();

    private sealed class MovesToJena : SaveHook
    {
        public override ValueTask BeforeSaveAsync(SaveEvent save, CancellationToken cancellationToken)
        {
            save.Target["city"] = "Jena";
            return default;
        }
    }
}
