namespace RealtimeEncoder.Tests;

/// <summary>A private jackd on the dummy driver, at 48 kHz.</summary>
internal sealed class JackServer : IDisposable
{
    /// <summary>
    /// JACK registers at most eight servers on a machine, and one that was killed keeps its place until its name is
    /// used again. So the tests share a few fixed names.
    /// </summary>
    private const int Names = 4;

    private readonly string[] _command;
    private FileStream _nameLock;
    private ChildProcess _server;

    public JackServer(int inputs = 5, int outputs = 11, int period = 256)
    {
        Needs.That(OperatingSystem.IsLinux(), "This test needs Linux.");
        Needs.Program("jackd", "jackd2");
        Eventually.True(() => Enumerable.Range(0, Names).Any(TryTakeName));

        // In synchronous mode the server waits for a late client, so a loaded machine loses no audio between clients.
        _command = ["-n", Name, "-R", "-S", "-t", "2000", "-d", "dummy", "-r", "48000", "-p", $"{period}",
            "-C", $"{inputs}", "-P", $"{outputs}"];
        Environment = new Dictionary<string, string>
        {
            ["JACK_DEFAULT_SERVER"] = Name,
            ["JACK_NO_AUDIO_RESERVATION"] = "1",
            ["JACK_NO_START_SERVER"] = "1",
        };
        Start();
    }

    /// <summary>What to give as the device's name.</summary>
    public string Name { get; private set; }

    /// <summary>The variables that point a child process at this server.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; }

    /// <summary>Starts the server again after <see cref="Stop"/>.</summary>
    public void Start()
    {
        _server = new ChildProcess("jackd", _command, Environment);
        Eventually.True(() => _server.HasExited || Answers());
        Xunit.Assert.False(_server.HasExited, _server.Error);
    }

    /// <summary>Ends the server with a signal, as when it is shut down ("TERM") or crashes ("KILL").</summary>
    public void Stop(string signal = "TERM")
    {
        using ChildProcess server = _server;
        _server = null;
        if (server is { HasExited: false })
        {
            server.Signal(signal);
            server.Finish();

            // All of a user's servers and clients share one database, which a server deletes as it ends. The next
            // client creates it again, and if a test kills that client just then, JACK stalls for everyone from then
            // on. So the next client is this one.
            _ = Answers();
        }
    }

    /// <summary>Runs one of JACK's own tools, such as jack_lsp, and returns what it prints.</summary>
    public string Run(string tool, params string[] arguments)
    {
        using var child = new ChildProcess(tool, arguments, Environment);
        return child.Succeed().Output;
    }

    public void Dispose()
    {
        Stop();
        _nameLock.Dispose();
    }

    private bool Answers()
    {
        using var check = new ChildProcess("jack_lsp", [], Environment);
        return check.Finish().Output.Contains("system:", StringComparison.Ordinal);
    }

    private bool TryTakeName(int number)
    {
        Name = $"rtenc-test-{number}";
        _nameLock = BuildCache.TryLock(Path.Combine(Path.GetTempPath(), $"{Name}-{System.Environment.UserName}.lock"));
        return _nameLock is not null;
    }
}
