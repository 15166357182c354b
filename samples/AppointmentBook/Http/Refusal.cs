namespace AppointmentBook.Http;

/// <summary>A request that is turned down. The page acts on the code and shows the message.</summary>
internal sealed class Refusal(int status, string code, string message) : Exception(message)
{
    public int Status => status;

    public string Code => code;

    public static Refusal BadInput(string message) => new(400, "bad-input", message);

    public static Refusal Overlap() => new(409, "overlap", "That time is taken.");

    public static Refusal NoRoom(string message) => new(409, "no-room", message);
}
