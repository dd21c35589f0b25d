namespace RealtimeEncoder.Tests;

/// <summary>A private X server, for the real program in a process of its own.</summary>
internal sealed class VirtualScreen : IDisposable
{
    private readonly ChildProcess _server;
    private readonly Dictionary<string, string> _environment;

    public VirtualScreen()
    {
        Needs.That(OperatingSystem.IsLinux(), "This test needs Linux.");
        Needs.Program("xdotool", "xdotool");
        _server = new ChildProcess(
            Needs.Program("Xvfb", "xvfb"), ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x720x24"]);
        Eventually.True(() => _server.Output.Length > 0);
        _environment = new() { ["DISPLAY"] = $":{_server.Output.Trim()}", ["DBUS_SESSION_BUS_ADDRESS"] = null };
    }

    /// <summary>Starts the window, and presses R until the profile's first take has begun.</summary>
    public ChildProcess StartRecording(TestProfile profile)
    {
        string program = Path.Combine(AppContext.BaseDirectory, "rtenc-desktop");
        var window = new ChildProcess(program, ["--profile", profile.Folder], _environment);
        Eventually.True(() =>
        {
            Assert.False(window.HasExited, window.Error);
            using var key = new ChildProcess("xdotool", "mousemove 700 26 click 1 key r".Split(' '), _environment);
            key.Finish();
            Thread.Sleep(300);
            return File.Exists(profile.Take().Json);
        });
        return window;
    }

    public void Dispose()
    {
        _server.Signal("TERM");
        _server.Finish().Dispose();
    }
}
