using RealtimeEncoder.Dsp;
using static RealtimeEncoder.Tests.Plugins.TestPlugins;

namespace RealtimeEncoder.Tests.Plugins;

/// <summary>Plug-ins that would give the wrong sound, and no error, to a host that took them at their word.</summary>
public sealed class HabitTests : IDisposable
{
    private const int Gain = 0;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData("Framed.so", 64, false, 128 + 64)]
    [InlineData("FramedSleepy.vst3", 192, false, 128 + 192)]
    [InlineData("Sleepy.so", 2048, true, 0)]
    public void APluginThatNeedsWholeFramesOrTimeLosesNoSample(string file, int period, bool offline, int latency)
    {
        AudioBuffer field = Signals.Noise(9, 5000);
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder, file))), offline, period: period);

        Assert.Equal(latency, bench.Rack.Bus.LatencySamples);
        Assert.Equal(0, Signals.LargestDifference(field.All, bench.Run(field).All));
        Assert.Empty(bench.Notices);
    }

    [Fact]
    public void APluginThatNeedsWholeFramesKeepsSoundingWhileAParameterGlides()
    {
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder, "Framed.vst3"))));
        bench.PlayTone();

        bench.PlayTone(() => bench.Rack.SetParameter(bench.Id(0), Gain, 0.4f));

        bench.AssertHears(0.8);
        bench.AssertNoClick();
    }

    [Fact]
    public void LookAheadThatIsSetInTheChainIsCompensated()
    {
        AudioBuffer field = Signals.Noise(9, 4800, deviation: 0.01);
        using var bench = new RackBench(
            Chain(_folder, Entry(Iem("OmniCompressor"), ("LookAhead", 1), ("Threshold", 1))), offline: true);

        Assert.InRange(bench.Rack.Bus.LatencySamples, 239, 240);
        Assert.InRange(Signals.LargestDifference(field[0], bench.Run(field)[0]), 0, 1e-6);
    }

    [Fact]
    public void LookAheadThatIsSwitchedOnWhileTheSoundRunsIsCompensated()
    {
        using var bench = new RackBench(Chain(_folder, Entry(Iem("OmniCompressor"), ("Threshold", 1))));
        int lookAhead = bench.Rack.Parameters(bench.Id(0)).Single(each => each.Name == "LookAhead").Index;

        bench.PlayTone(
            () => bench.Rack.SetParameter(bench.Id(0), lookAhead, 1),
            until: () => bench.Rack.Slots[0].LatencySamples > 0);

        bench.AssertHears(1);
    }

    [Fact]
    public void ASecondOfSoundThatBecomesSilenceRaisesOneWarning()
    {
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder), ("Gain", 0))));

        bench.PlayTone(until: () => !bench.Notices.IsEmpty);

        Assert.InRange(bench.Heard.Count, RackBench.Rate, int.MaxValue);
        Assert.Contains("Test Effect turns the sound into silence", Assert.Single(bench.Notices).Message);
    }

    [Fact]
    public void EvenAShortFileThatBecomesWAloneRaisesAWarning()
    {
        using var bench = new RackBench(Chain(_folder, Entry(Iem("ProbeDecoder"))), offline: true);

        bench.Run(Signals.Noise(9, 2000));
        bench.Rack.Refresh();

        Assert.Contains("into W alone", Assert.Single(bench.Notices).Message);
    }

    [Theory]
    [InlineData("test effect", 0)]
    [InlineData("Reverb", 1)]
    public void ANameThatIsNotInTheFileRaisesAWarning(string name, int warnings)
    {
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder, "Test.so")).With("name", name)));

        Assert.Equal(warnings, bench.Notices.Count(notice => notice.Message.Contains("holds only Test Effect")));
    }
}
