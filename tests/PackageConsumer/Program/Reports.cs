using System.Collections.Immutable;
using BusinessDb;
using Quickstart;

/// <summary>Plain rows, sequences and fragments, whose holes only the runtime sees.</summary>
internal static partial class Reports
{
    public static async Task CheckAsync(BusinessDatabase db, Action<string, bool> expect)
    {
        var keys = "ab".Select(letter => letter - 'a' + 1);
        HashSet<Guid> tokens = [Guid.Empty];
        ImmutableArray<Mood> moods = [Mood.SoSo];
        Queue<uint>? none = null;
        var filter = SqlFragment.And(
            SqlFragment.Of($"{Patient.Fields.PkPatient} = ANY({keys}) OR false"),
            SqlFragment.Of($"cardinality({tokens}) = 1 AND 'meh' = ANY({moods}) AND {none} IS NULL"));

        var rows = await SearchAsync(db, [1, 7], filter, BusinessField.Named<Patient>("city").Descending);

        expect("a plain row is read through fragments", rows is [{ PkPatient: 1, City.Length: > 0 }]);
        expect("a tuple is read", await CountAsync(db) is { Patients: 1, Cities: 1 });
    }

    [QuerySql("SELECT * FROM clinic.v_patients WHERE pk_address = ANY(@addresses) AND @filter ORDER BY @order")]
    private static partial Task<List<Resident>> SearchAsync(
        BusinessDatabase db, HashSet<int> addresses, SqlFragment filter, SqlFragment order);

    [QuerySql("SELECT count(*) AS patients, count(DISTINCT city) AS cities FROM clinic.v_patients")]
    private static partial Task<(int Patients, int Cities)> CountAsync(BusinessDatabase db);

    private sealed record Resident(int PkPatient, DateOnly? Born)
    {
        public required string City { get; init; }
    }
}
