using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using static RealtimeEncoder.Tests.Plugins.TestPlugins;

namespace RealtimeEncoder.Tests.Plugins;

/// <summary>Whole runs of <c>rtenc encode --chain</c> and <c>rtenc live --chain</c>.</summary>
public sealed class ChainOptionTests
{
    private const int Rate = 16000;
    private const string Encoder = "--rig tetra --encoder linear";
    private const string Encode = $"encode ./in.wav ./out.wav {Encoder} --chain ./chain.json";
    private const string Live = $"live --backend file --input ./in.wav --record ./takes {Encoder} --chain ./chain.json";

    private static readonly AudioBuffer Microphones = Signals.Noise(5, Rate);
    private static readonly Lazy<AudioBuffer> Plain = new(EncodeWithoutPlugins);

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void EncodeStaysAlignedThroughBothFormatsAndTheirLatencies(bool underWine)
    {
        using RtencProcess rtenc = WithInput(underWine);
        Chain(
            rtenc.Folder,
            Entry(rtenc.Install("Test.vst3"), ("Gain", 0.25), ("Latency", 0.5001)),
            Entry(rtenc.Install("Test"), ("0", 0.25), ("Latency", 0.0123)),
            Entry("Gone.vst3").With("bypass", true),
            Entry("Gone.vst3").With("insert", "monitor"));

        Assert.Equal((0, ""), Outcome(rtenc.Run(Encode)));
        AssertIsPlainTimes(0.25f, AudioFiles.Read(rtenc.Folder["out.wav"]), ..);
    }

    [Fact]
    public void ChainFromTheManualTurnsTheSceneToTheLeft()
    {
        Iem("SceneRotator");
        using RtencProcess rtenc = WithInput(underWine: false);
        Chain(rtenc.Folder, Entry("SceneRotator.vst3", ("Yaw Angle", 0.75)));

        Assert.Equal((0, ""), Outcome(rtenc.Run(Encode)));

        // What was in front (X) is now on the left (Y).
        Assert.InRange(Signals.LargestDifference(Plain.Value[3], AudioFiles.Read(rtenc.Folder["out.wav"])[1]), 0, 1e-5);
    }

    [Fact]
    public void EncodeBypassesAndReportsAPluginThatReturnsNaN()
    {
        using RtencProcess rtenc = WithInput(underWine: false);
        Chain(rtenc.Folder, Entry(rtenc.Install("Test.vst3"), ("Latency", 0.01), ("Fault", NotANumber)));
        (int exitCode, _, string error) = rtenc.Run(Encode);

        Assert.Equal(0, exitCode);
        Assert.Contains("Test Effect returned NaN", error);
        AssertIsPlainTimes(1, AudioFiles.Read(rtenc.Folder["out.wav"]), (Rate / 50)..);
    }

    [Theory]
    [InlineData("Test.vst3", 1, "Test Effect crashed")]
    [InlineData("Gone.vst3", 2, "'Gone.vst3' is missing")]
    public void EncodeWritesNothingWithoutAPluginThatWasAskedFor(string path, int expectedCode, string cause)
    {
        using RtencProcess rtenc = WithInput(underWine: false);
        rtenc.Install("Test.vst3");
        Chain(rtenc.Folder, Entry(path, ("Fault", Crash)));
        (int exitCode, _, string error) = rtenc.Run(Encode);

        Assert.Equal(expectedCode, exitCode);
        Assert.Contains(cause, Assert.Single(error.Trim().Split('\n')));
        Assert.False(File.Exists(rtenc.Folder["out.wav"]));
    }

    [Theory]
    [InlineData(false, 0, null)]
    [InlineData(false, NotANumber, "returned NaN")]
    [InlineData(false, Crash, "crashed")]
    [InlineData(false, Hang, "hung")]
    [InlineData(true, 0, null)]
    [InlineData(true, NotANumber, "returned NaN")]
    [InlineData(true, Crash, "crashed")]
    [InlineData(true, Hang, "hung")]
    public void TakeIsWholeAndAlignedWhateverThePluginDoes(bool underWine, double fault, string? report)
    {
        using RtencProcess rtenc = WithInput(underWine);
        Chain(rtenc.Folder, Entry(
            rtenc.Install("Test.vst3"), ("Gain", 0.25), ("Latency", 0.0321), ("Fault", fault), ("Fault After", 0.05)));
        (int exitCode, _, string error) = rtenc.Run(Live);

        Assert.True(exitCode == 0, error);
        TakeFiles files = Assert.Single(TakeStore.In(rtenc.Folder["takes"])).Files;
        TakeInfo take = TakeJson.Read(files.Json);
        Assert.Equal((TakeEnd.Stopped, Rate), (take.EndReason, take.Frames));
        Assert.NotNull(take.Chain);
        Assert.Equal(Microphones.All, AudioFiles.Read(files.Mics).All);
        Assert.Equal(Rate, AudioFiles.Read(files.Binaural).Length);

        // The fault strikes after half a second. Before that only a machine that stood still can have left a gap.
        AudioBuffer field = AudioFiles.Read(files.Ambix);
        long firstGap = take.Incidents.Where(incident => incident is { Kind: IncidentKind.PluginFailed, Frames: > 0 })
            .Select(incident => incident.Frame).DefaultIfEmpty(Rate).Min();
        Assert.True(firstGap > 0, "The plug-in was never heard.");
        AssertIsPlainTimes(0.5f, field, ..(int)Math.Min(firstGap, report is null ? Rate : 0.35 * Rate));
        if (report is not null)
        {
            Assert.Contains($"Test Effect {report}", error);
            AssertIsPlainTimes(1, field, (int)(0.55 * Rate)..);
        }
    }

    [Fact]
    public void HostOutlastsCtrlCButNotAnEngineThatIsKilled()
    {
        using var rtenc = new RtencProcess(underWine: false);
        AudioFiles.Write(rtenc.Folder["in.wav"], new AudioBuffer(5, 120 * Rate), Rate);
        Chain(rtenc.Folder, Entry(rtenc.Install("Test.vst3")));
        using ChildProcess live = rtenc.Start(Live);
        Eventually.True(() => live.HasExited || TakeStore.In(rtenc.Folder["takes"]).Count > 0);
        string host = Assert.Single(Directory.GetDirectories("/proc").Select(Path.GetFileName), id =>
            Read(id, "status").Contains($"PPid:\t{live.Id}\n") && Read(id, "cmdline").Contains("plugin-host"));

        ChildProcess.Run("sh", "-c", $"kill -INT {host}; sleep 0.3");
        Assert.True(IsAlive(host));
        live.Signal("KILL");
        Eventually.True(() => !IsAlive(host));
    }

    private static bool IsAlive(string processId) => Read(processId, "cmdline").Length > 0;

    private static string Read(string processId, string fact)
    {
        try
        {
            return File.ReadAllText($"/proc/{processId}/{fact}");
        }
        catch (Exception failure) when (failure is IOException or UnauthorizedAccessException)
        {
            return "";
        }
    }

    private static (int, string) Outcome((int ExitCode, string Output, string Error) run) => (run.ExitCode, run.Error);

    private static RtencProcess WithInput(bool underWine)
    {
        var rtenc = new RtencProcess(underWine);
        AudioFiles.Write(rtenc.Folder["in.wav"], Microphones, Rate);
        return rtenc;
    }

    private static AudioBuffer EncodeWithoutPlugins()
    {
        using RtencProcess rtenc = WithInput(underWine: false);
        rtenc.Run($"encode ./in.wav ./out.wav {Encoder}");
        return AudioFiles.Read(rtenc.Folder["out.wav"]);
    }

    private static void AssertIsPlainTimes(float gain, AudioBuffer field, Range samples)
    {
        Assert.Equal((9, Rate), (field.Channels, field.Length));
        AudioBuffer expected = Plain.Value.Copy(.., samples);
        TensorPrimitives.Multiply(expected.All, gain, expected.All);
        Assert.Equal(expected.All.ToArray(), field.Copy(.., samples).All.ToArray(), (a, b) => Math.Abs(a - b) < 1e-5);
    }
}
