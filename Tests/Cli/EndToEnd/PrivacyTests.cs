using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests.EndToEnd;

public sealed class PrivacyTests : IDisposable
{
    /// <summary>Left to itself, ONNX Runtime makes its first upload about 9 s after it starts.</summary>
    private const int Seconds = 12;

    private readonly TempFolder _home = new();
    private readonly TempFolder _work = new();

    public void Dispose()
    {
        _home.Dispose();
        _work.Dispose();
    }

    [Fact]
    public void ANeuralSessionOpensNoSocketAndLeavesNothingInTheHomeFolder()
    {
        Assert.DoesNotContain("network:", Live(Seconds, out int exitCode));

        Assert.Equal(0, exitCode);
        Assert.Empty(Directory.EnumerateFiles(_home.Path, "*", SearchOption.AllDirectories));
    }

    /// <summary>Shows that the test above would notice a socket.</summary>
    [Fact]
    public void AHeadTrackerIsWhatOpensASocket() =>
        Assert.Contains("network: socket", Live(1, out _, "--encoder", "linear", "--head-tracker", "osc"));

    private string Live(int seconds, out int exitCode, params string[] options)
    {
        string input = AudioFiles.Write(_work["mics.wav"], new AudioBuffer(5, seconds * 16_000), 16_000);
        using var live = new ChildProcess(
            Path.Combine(AppContext.BaseDirectory, "rtenc"),
            ["live", "--rig", "tetra", "--input", input, .. options],
            new Dictionary<string, string>
            {
                ["LD_PRELOAD"] = NativeCode.ForLinux("Tests/Cli/EndToEnd/NoNetwork/no_network.cpp", "no-network.so"),
                ["HOME"] = _home.Path,
                ["TMPDIR"] = _home.Path,
                ["XDG_CACHE_HOME"] = null,
                ["XDG_CONFIG_HOME"] = null,
                ["XDG_DATA_HOME"] = null,
                ["ORT_DISABLE_TELEMETRY"] = null,

                // ONNX Runtime keeps quiet by itself where it sees that it is on a build server.
                ["CI"] = null,
                ["GITHUB_ACTIONS"] = null,
            });
        exitCode = live.Finish().ExitCode;
        return live.Error;
    }
}
