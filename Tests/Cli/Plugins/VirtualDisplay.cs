namespace RealtimeEncoder.Tests.Plugins;

/// <summary>An X server of the test's own, with a black screen.</summary>
internal sealed class VirtualDisplay : IDisposable
{
    private readonly ChildProcess _server = new(
        Needs.Program("Xvfb", "xvfb"),
        ["-displayfd", "1", "-screen", "0", "800x600x24", "-nolisten", "tcp", "-noreset"]);

    public VirtualDisplay()
    {
        Eventually.True(() => _server.Output.Length > 0 || _server.HasExited);
        Name = ":" + _server.Output.Trim();
    }

    public string Name { get; }

    /// <summary>Runs a program on this display, and returns what it printed.</summary>
    public string Run(string program, string debianPackage, params string[] arguments)
    {
        using var child = new ChildProcess(
            Needs.Program(program, debianPackage), arguments, new Dictionary<string, string> { ["DISPLAY"] = Name });
        return child.Finish().Output.Trim();
    }

    public void Dispose()
    {
        // Given the chance, it removes its socket.
        _server.Signal("TERM");
        _server.Finish().Dispose();
    }
}
