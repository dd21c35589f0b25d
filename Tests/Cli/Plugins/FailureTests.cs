using System.Diagnostics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Plugins;
using static RealtimeEncoder.Tests.Plugins.TestPlugins;

namespace RealtimeEncoder.Tests.Plugins;

public sealed class FailureTests : IDisposable
{
    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Theory]
    [InlineData(NotANumber, "returned NaN")]
    [InlineData(Crash, "crashed")]
    [InlineData(Hang, "hung")]
    public void FailingPluginIsBypassedAndReportedWhileItsNeighboursGoOn(double fault, string word)
    {
        using var bench = new RackBench(Chain(
            _folder,
            Entry(Install(_folder), ("Gain", 0.25)),
            Entry(Install(_folder), ("Gain", 0.25), ("Latency", 0.02), ("Fault", fault), ("Fault After", 0.0102)),
            Entry(Install(_folder), ("Gain", 0.75))));
        PluginRack rack = bench.Rack;
        rack.HoldLatency = true;
        bench.PlayTone(until: () => rack.Slots is
            [{ Status: SlotStatus.Running }, { Status: SlotStatus.Failed }, { Status: SlotStatus.Running }]);

        bench.AssertHears(0.75);
        bench.AssertNoClick();
        Assert.Equal(RackBench.Block + 200, rack.Bus.LatencySamples);
        Assert.Contains($"Test Effect {word}", Assert.Single(bench.Notices, notice => notice.IsFailure).Message);
    }

    [Fact]
    public void CrashOnTheMonitorLeavesTheBusUntouchedAndBringsOurRendererBack()
    {
        using var bench = new RackBench(Chain(
            _folder,
            Entry(Install(_folder), ("Gain", 0.25)),
            Entry(Install(_folder), ("Fault", Crash)).With("insert", "binaural")));
        AudioBuffer ears = bench.Listen(Signals.Noise(9, 2000));
        bench.PlayTone(until: () => bench.Rack.Slots[1].Status == SlotStatus.Failed);

        Assert.Equal(7, ears[0][1500]);
        Assert.Equal(0, bench.Rack.Bus.MissedFrames);
        bench.AssertHears(0.5);
    }

    [Fact]
    public void NewHostRestoresWhatWasSetBeforeTheOldOneDied()
    {
        string chain = Chain(_folder, Entry(Install(_folder)), Entry(Install(_folder)));
        using var bench = new RackBench(chain);
        PluginRack rack = bench.Rack;
        bench.PlayTone(() => rack.SetParameter(bench.Id(0), 0, 0.25f), () => File.ReadAllText(chain).Contains("state"));

        bench.PlayTone(
            () => Record.Exception(() => rack.SetParameter(bench.Id(1), 3, (float)Crash)),
            until: () => rack.Slots is [{ Status: SlotStatus.Running }, { Status: SlotStatus.Failed }]);
        bench.AssertHears(0.5);

        bench.PlayTone(() => rack.Retry(bench.Id(1)));
        Assert.All(rack.Slots, slot => Assert.Equal(SlotStatus.Running, slot.Status));
    }

    [Fact]
    public void PluginThatCrashesAsItIsAddedLeavesTheRackAsItWas()
    {
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder), ("Gain", 0.25))));
        string path = _folder[Install(_folder, "CrashOnLoad.vst3")];
        bench.PlayTone(() => Assert.Contains(
            "CrashOnLoad crashed",
            Assert.Throws<InvalidInputException>(() => bench.Rack.Add(path, InsertPoint.Bus)).Message));

        Assert.Equal(SlotStatus.Running, Assert.Single(bench.Rack.Slots).Status);
        bench.AssertHears(0.5);
    }

    [Fact]
    public void LateHostCostsDrySoundButNotItsPlace()
    {
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder), ("Gain", 0.25), ("Fault", Stumble))));
        var block = new AudioBuffer(9, RackBench.Block);
        for (int count = 0; count < 100; count++)
        {
            block.All.Fill(1);
            bench.Rack.Bus.Process(block, block.Length);
        }

        Assert.True(bench.Rack.Bus.MissedFrames > 0);
        Assert.InRange(block[8][^1], 0.5f, 1);

        var ones = new AudioBuffer(9, 4800);
        ones.All.Fill(1);
        Assert.Equal(0.5f, bench.Run(ones)[8][^1]);
        Assert.Equal(SlotStatus.Running, bench.Rack.Slots[0].Status);
    }

    [Fact]
    public void HostThatIsKilledFromOutsideTakesNoSoundWithIt()
    {
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder), ("Gain", 0.25))));
        using var host = Process.GetProcessById(bench.Rack.HostProcessIds[0]);
        bench.PlayTone();
        bench.PlayTone(host.Kill, until: () => bench.Rack.Bus.LatencySamples == 0);

        bench.AssertHears(1);
        bench.AssertNoClick();
    }
}
