namespace RealtimeEncoder.Tests.EndToEnd;

/// <summary>PipeWire's JACK, on a private server with dummy devices.</summary>
public sealed class PipeWireTests : IDisposable
{
    private readonly TempFolder _folder = new();
    private readonly Dictionary<string, string> _environment;
    private ChildProcess _server;

    public PipeWireTests() => _environment = new()
    {
        ["PIPEWIRE_RUNTIME_DIR"] = _folder.Path,
        ["PIPEWIRE_REMOTE"] = null,
        ["JACK_DEFAULT_SERVER"] = null,
        ["DISABLE_RTKIT"] = "1",
    };

    public void Dispose()
    {
        _server?.Dispose();
        _folder.Dispose();
    }

    [Theory]
    [InlineData(256)]
    [InlineData(2048)]
    public void TheRequestedPeriodIsTheOneInUseAndTheTakeIsWhole(int period)
    {
        Serve("Phones:playback_AUX1", Sink("Phones", channels: 2));

        using ChildProcess live = Live("--buffer", $"{period}", "--duration", "1", "--record", _folder.Path);

        Assert.Contains($"buffer {period},", live.Succeed().Output);
        Assert.False(live.Error.Contains("Waiting for the device"), live.Error);
        Assert.Equal(48_000, AudioFiles.Read(_folder["Scene-T001_mics.wav"]).Length);
    }

    [Fact]
    public void OutputsStayOnTheFirstDevice()
    {
        Serve("Television:playback_AUX9", Sink("Phones", channels: 2), Sink("Television", channels: 10));

        using ChildProcess live = Live();

        Eventually.True(() => live.HasExited || Ports().Contains("rtenc:phones_R\n   "));
        Assert.Contains("rtenc:phones_R\n   Phones:playback_AUX1", Ports());
        Assert.DoesNotContain("   Television", Ports());
    }

    [Fact]
    public void OtherClientsAreToldTheLatency()
    {
        Serve("Phones:playback_AUX1", Sink("Phones", channels: 2));

        using ChildProcess live = Live("--buffer", "256");

        // The encoder takes nine periods, and the headphones' filters 88 samples more. PipeWire keeps whole periods as
        // such, and a client that is not running, like jack_lsp, counts 1024 samples for each.
        Eventually.True(() => live.HasExited || Ports("-l", "phones_L").Contains("capture latency = [ 9304 9304 ]"));
        Assert.Contains("capture latency = [ 9216 9216 ]", Ports("-l", "ambi_0"));
    }

    [Fact]
    public void MicrophonesFromTwoDevicesAreReported()
    {
        Serve("Mixer:capture_2", Source("Webcam"), Source("Interface"), Source("Mixer"));

        using ChildProcess live = Live();

        Eventually.True(() => live.HasExited || live.Error.Contains("rtenc: The"));
        Assert.Contains("come from both 'Webcam' and 'Interface'", live.Error);
    }

    /// <summary>Two capture ports. They are good for wiring alone: several such sources stall the server.</summary>
    private static string Source(string name) => $$"""
        { factory = adapter args = { factory.name = audiotestsrc node.name = {{name}}
            media.class = Audio/Source adapter.auto-port-config = { mode = dsp position = preserve } } }
        """;

    private static string Sink(string name, int channels) => $$"""
        { factory = adapter args = { factory.name = support.null-audio-sink node.name = {{name}}
            media.class = Audio/Sink adapter.auto-port-config = { mode = dsp position = preserve }
            audio.position = "{{string.Join(',', Enumerable.Range(0, channels).Select(index => $"AUX{index}"))}}" } }
        """;

    private void Serve(string lastPort, params string[] devices)
    {
        Needs.That(OperatingSystem.IsLinux(), "This test needs Linux.");
        Needs.Program("pw-jack", "pipewire-jack");
        File.WriteAllText(_folder["server.conf"], $$"""
            context.properties = { core.daemon = true core.name = pipewire-0 support.dbus = false }
            context.spa-libs = {
                audio.convert.* = audioconvert/libspa-audioconvert
                audiotestsrc = audiotestsrc/libspa-audiotestsrc
                support.* = support/libspa-support
            }
            context.modules = [
                { name = libpipewire-module-protocol-native }
                { name = libpipewire-module-metadata }
                { name = libpipewire-module-spa-node-factory }
                { name = libpipewire-module-client-node }
                { name = libpipewire-module-access }
                { name = libpipewire-module-adapter }
                { name = libpipewire-module-link-factory }
            ]
            context.objects = [
                { factory = spa-node-factory args = { factory.name = support.node.driver node.name = Clock
                    node.group = pipewire.dummy priority.driver = 20000 } }
                {{string.Join('\n', devices)}}
            ]
            """);
        _server = new ChildProcess("pipewire", ["-c", _folder["server.conf"]], _environment);
        Eventually.True(() => _server.HasExited || Ports().Contains(lastPort));
        Assert.False(_server.HasExited, _server.Error);
    }

    private ChildProcess Live(params string[] options) => new(
        "pw-jack",
        [Path.Combine(AppContext.BaseDirectory, "rtenc"), "live", "--rig", "tetra", "--backend", "jack",
            "--encoder", "linear", .. options],
        _environment);

    /// <summary>Each port, and below it those that it is connected to.</summary>
    private string Ports() => Ports("-c");

    private string Ports(params string[] options)
    {
        using var list = new ChildProcess("pw-jack", [Needs.Program("jack_lsp", "jackd2"), .. options], _environment);
        return list.Finish().Output;
    }
}
