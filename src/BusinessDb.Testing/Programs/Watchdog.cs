using System.Collections.Concurrent;
using System.Diagnostics;

namespace BusinessDb.Testing.Programs;

/// <summary>
/// A shell that waits on a pipe from this process, then stops the server and removes its folder. The system closes the
/// pipe however this process ends, so disposal, Ctrl-C and SIGKILL all clean up in the same way.
/// </summary>
internal sealed class Watchdog : IAsyncDisposable
{
    // Each line that it reads names the program now working in the folder, if any: one that outlived us could
    // otherwise start a server or make the folder again after the clean-up.
    private const string Script = """
        trap '' INT TERM HUP QUIT PIPE
        await_exit() {
            tries=0
            while kill -0 "$1" && ! grep -q ') Z' "/proc/$1/stat" && [ $((tries += 1)) -lt 1200 ]; do sleep 0.05; done
        }
        while read -r line; do working=$line; done
        [ -z "$working" ] || await_exit "$working"
        if read -r server <"$2/postmaster.pid" && kill -QUIT "$server"; then await_exit "$server"; fi
        rm -rf "$1"
        """;

    // It leaves our process tree and, where setsid exists, our process group: test runners kill those as a whole.
    private const string Detach = """
        trap '' INT TERM HUP
        exec 3<&0
        $(command -v setsid) /bin/sh -c "$0" businessdb-watchdog "$@" <&3 2>/dev/null &
        """;

    // Were the pipe finalized, a server whose owner kept only the connection string would vanish.
    private static readonly ConcurrentDictionary<Watchdog, Process> Running = new();

    private readonly string _folder;
    private readonly StreamWriter _pipe;

    public Watchdog(string folder, string data, PostgresPrograms programs)
    {
        var start = OperatingSystem.IsWindows()
            ? ForWindows(folder, data, programs)
            : ChildProcess.Describe("/bin/sh", ["-c", Detach, Script, folder, data]);
        var shell = Running[this] = Process.Start(start)!;
        (_folder, _pipe) = (folder, shell.StandardInput);
    }

    /// <summary>Has a clean-up wait for this program, until the result is disposed of.</summary>
    public IDisposable Await(Process program)
    {
        _pipe.WriteLine(program.Id);
        return new Watch(_pipe);
    }

    public async ValueTask DisposeAsync()
    {
        if (!Running.TryRemove(this, out var shell))
        {
            return;
        }

        using (shell)
        {
            // The end of its output shows that it is done.
            _pipe.Close();
            await shell.StandardOutput.ReadToEndAsync().ConfigureAwait(false);
        }

        if (Directory.Exists(_folder))
        {
            throw new IOException($"The throwaway server's folder {_folder} could not be removed. Delete it by hand.");
        }
    }

    private static ProcessStartInfo ForWindows(string folder, string data, PostgresPrograms programs)
    {
        var start = ChildProcess.Describe("cmd.exe", []);
        var stop = $"\"{programs.PathOf("pg_ctl")}\" stop --pgdata \"{data}\" --mode=immediate --wait --silent";
        var remove = $"rmdir /s /q \"{folder}\"";

        // Windows frees a stopped server's files a moment late; ping is its only pause that needs no console.
        start.Arguments = $"/d /s /c \"more >nul & {stop} & {remove} & " +
            $"if exist \"{folder}\" (ping -n 3 127.0.0.1 >nul & {remove})\"";
        return start;
    }

    private sealed class Watch(StreamWriter pipe) : IDisposable
    {
        public void Dispose() => pipe.WriteLine();
    }
}
