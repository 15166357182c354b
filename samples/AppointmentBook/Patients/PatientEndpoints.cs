namespace AppointmentBook.Patients;

internal static class PatientEndpoints
{
    public static void MapPatients(this IEndpointRouteBuilder api)
    {
        var patients = api.MapGroup("/patients").WithETags();
        patients.MapGet("/", Patient.AllAsync);
        patients.MapPost("/", CreateAsync);
        patients.MapGet("/{id:int}", (int id, BusinessDatabase db) => Patient.FetchAsync(db, id));
        patients.MapPatch("/{id:int}", EditAsync);
        patients.MapGet("/{id:int}/history", GetHistoryAsync);
    }

    private static async Task<IResult> CreateAsync(NewBody<Patient> registration, BusinessDatabase db)
    {
        var patient = registration.ToObject();
        await patient.SaveAsync(db);
        return TypedResults.Created($"/api/patients/{patient.Id}", patient);
    }

    private static async Task<Patient> EditAsync(int id, EditBody<Patient> edits, HttpRequest request, BusinessDatabase db)
    {
        var patient = await Patient.FetchAsync(db, id);
        edits.ApplyTo(patient, request);
        await patient.SaveAsync(db);
        return patient;
    }

    private static async Task<IResult> GetHistoryAsync(int id, BusinessDatabase db)
    {
        var patient = await Patient.FetchAsync(db, id);
        var revisions = await patient.HistoryAsync(db);
        return TypedResults.Ok(revisions.Select(revision => new { revision.Who, revision.When, revision.Changes }));
    }
}
