using BusinessDb.Tool.CommandLine;
using BusinessDb.Tool.Projects;

namespace BusinessDb.Tool.Scaffolding;

/// <summary>Takes a file for each type, and says what has become of each.</summary>
internal sealed class OutputFolder(string path, bool overwrite, Terminal terminal)
{
    public bool Has(string typeName) => File.Exists(FileOf(typeName));

    public bool TryWrite(string typeName, string text, string sqlName, string summary)
    {
        var file = FileOf(typeName);
        if (File.Exists(file) && !overwrite)
        {
            LeaveOut(sqlName, $"{file} exists. Overwrite it with --force");
            return false;
        }

        Directory.CreateDirectory(path);
        AtomicFile.Write(file, text, overwrite);
        terminal.WriteLine($"{file}: {StatementText.Printable($"{sqlName}, {summary}")}");
        return true;
    }

    public void LeaveOut(string sqlName, string reason) =>
        terminal.WriteLine($"Left out {StatementText.Printable(sqlName)}: {reason}.");

    private string FileOf(string typeName) => Path.Combine(path, typeName + ".cs");
}
