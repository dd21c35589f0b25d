namespace RealtimeEncoder.Tests;

/// <summary>
/// A private PulseAudio server without hardware. Its one device, "Loop", has six outputs that come back on six inputs,
/// at 48 kHz.
/// </summary>
internal sealed class SoundServer : IDisposable
{
    private readonly TempFolder _folder = new();
    private ChildProcess _server;

    /// <param name="channelMap">PulseAudio's names for the channels, in the order that the client expects.</param>
    public SoundServer(string channelMap = "front-left,front-right,rear-left,rear-right,front-center,lfe")
    {
        Needs.That(OperatingSystem.IsLinux(), "This test needs Linux.");
        Needs.Program("pulseaudio", "pulseaudio");
        Needs.Program("pactl", "pulseaudio-utils");
        string socket = _folder["socket"];
        string format = $"norewinds=1 format=float32le rate=48000 channel_map={channelMap}";
        File.WriteAllText(_folder["start.pa"], $"""
            load-module module-native-protocol-unix auth-anonymous=1 socket={socket}
            load-module module-null-sink sink_name=loop sink_properties=device.description=Loop {format}
            load-module module-remap-source master=loop.monitor source_properties=device.description=Loop
            """);
        File.WriteAllText(_folder["alsa.conf"], $$"""
            pcm.default { type pulse server "unix:{{socket}}" device loop }
            pcm.Loop { type asym hint.description Loop
                playback.pcm { type pulse server "unix:{{socket}}" device loop }
                capture.pcm { type pulse server "unix:{{socket}}" device loop.monitor } }
            """);
        Environment = new Dictionary<string, string>
        {
            ["PULSE_SERVER"] = $"unix:{socket}",
            ["PULSE_RUNTIME_PATH"] = _folder["run"],
            ["PULSE_STATE_PATH"] = _folder["state"],
            ["PULSE_COOKIE"] = _folder["cookie"],
            ["ALSA_CONFIG_PATH"] = _folder["alsa.conf"],
        };
        Start();
    }

    /// <summary>The variables that point a child process at this server, and at no sound card.</summary>
    public IReadOnlyDictionary<string, string> Environment { get; }

    /// <summary>Starts the server again after <see cref="Stop"/>.</summary>
    public void Start()
    {
        _server = new ChildProcess(
            "pulseaudio",
            ["-n", "-F", _folder["start.pa"], "--exit-idle-time=-1", "--use-pid-file=no", "--disable-shm=yes"],
            Environment);
        Eventually.True(() => _server.HasExited || Answers());
        Xunit.Assert.False(_server.HasExited, _server.Error);
    }

    public void Stop()
    {
        _server?.Dispose();
        _server = null;
    }

    public void Dispose()
    {
        Stop();
        _folder.Dispose();
    }

    private bool Answers()
    {
        using var check = new ChildProcess("pactl", ["list", "short", "sources"], Environment);
        return check.Finish().Output.Contains("remapped", StringComparison.Ordinal);
    }
}
