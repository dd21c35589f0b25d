using System.Numerics.Tensors;
using System.Runtime.InteropServices;
using System.Text.Json.Nodes;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Plugins;
using static RealtimeEncoder.Tests.Plugins.TestPlugins;

namespace RealtimeEncoder.Tests.Plugins;

public sealed class RackTests : IDisposable
{
    private const int Gain = 0;
    private const int Latency = 2;

    private readonly TempFolder _folder = new();

    public void Dispose() => _folder.Dispose();

    [Fact]
    public void EmptyChainHasNoChildAndNoLatency()
    {
        AudioBuffer field = Signals.Noise(9, 1000);
        using var bench = new RackBench(Chain(_folder));

        Assert.Empty(bench.Rack.HostProcessIds);
        Assert.Equal((0, 0), (bench.Rack.Bus.LatencySamples, bench.Rack.Monitor.LatencySamples));
        Assert.Equal(0, Signals.LargestDifference(field.All, bench.Run(field).All));
    }

    [Theory]
    [InlineData("Test.vst3", "9 in, 9 out", false)]
    [InlineData("Test.vst3", "9 in, 9 out", true)]
    [InlineData("Test.so", "9 in, 9 out, with 55 silent inputs", false)]
    [InlineData("Mono.vst3", "9 linked mono instances", false)]
    public void LatencyIsThePluginsPlusOneLiveBlockAndIsExact(string file, string layout, bool offline)
    {
        AudioBuffer field = Signals.Noise(9, 5000);
        using var bench = new RackBench(
            Chain(_folder, Entry(Install(_folder, file), ("Gain", 0.25), ("Latency", 0.0333))), offline);

        Assert.Equal(layout, bench.Rack.Slots[0].Layout);
        Assert.Equal(333 + (offline ? 0 : RackBench.Block), bench.Rack.Bus.LatencySamples);
        AudioBuffer output = bench.Run(field);
        TensorPrimitives.Multiply(field.All, 0.5f, field.All);
        Assert.Equal(0, Signals.LargestDifference(field.All, output.All));
    }

    [Fact]
    public void AParameterThatThePluginRenamesIsListedByItsNewName()
    {
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder))));
        Assert.Equal("Offset", bench.Rack.Parameters(bench.Id(0))[1].Name);

        bench.Rack.SetParameter(bench.Id(0), Gain, 0);

        Assert.Equal("Level", bench.Rack.Parameters(bench.Id(0))[1].Name);
    }

    [Fact]
    public void FirstOrderBusGivesASecondOrderPluginSilentChannels()
    {
        using var bench = new RackBench(
            Chain(_folder, Entry(Install(_folder), ("Offset", 0.5))), order: AmbisonicOrder.First);
        AudioBuffer output = bench.Run(new AudioBuffer(4, 600));

        Assert.Equal("4 in, 4 out, with 5 silent inputs", bench.Rack.Slots[0].Layout);
        Assert.Equal([0.5f, 0.5f, 0.5f, 0.5f, 0, 0, 0, 0, 0], Enumerable.Range(0, 9).Select(acn => output[acn][599]));
    }

    [Fact]
    public void MonitorPluginsRunBeforeTheRendererWhichReplacesOurs()
    {
        AudioBuffer field = Signals.Noise(9, 2000);
        using var bench = new RackBench(Chain(
            _folder,
            Entry(Install(_folder), ("Gain", 1), ("Latency", 0.01)).With("insert", "binaural"),
            Entry(Install(_folder), ("Offset", 0.125)).With("insert", "monitor")));
        AudioBuffer ears = bench.Listen(field);

        float[] expected = [.. field.Copy(..2, ..).All.ToArray().Select(sample => 2 * (sample + 0.125f))];
        Assert.Equal(0, Signals.LargestDifference(expected, ears.All));
        Assert.Equal(RackBench.Block + 100, bench.Rack.Monitor.LatencySamples);
    }

    [Theory]
    [InlineData("Test.vst3", 0)]
    [InlineData("Test.so", 0.03)]
    public void ParametersBypassAndOrderChangeWithoutAClick(string file, double latency)
    {
        using var bench = new RackBench(Chain(
            _folder, Entry(Install(_folder, file), ("Latency", latency)), Entry(file, ("Offset", 0.2))));
        (PluginRack rack, int gain, int offset) = (bench.Rack, bench.Id(0), bench.Id(1));
        bench.PlayTone();

        // The offset begins with a step, which is the plug-in's doing.
        CollectionsMarshal.AsSpan(bench.Heard)[..4000].Fill(bench.Heard[4000]);

        bench.PlayTone(() => rack.SetParameter(gain, Gain, 0.125f));
        bench.AssertHears(0.25, 0.2);
        bench.PlayTone(() => rack.Move(offset, 0));
        bench.AssertHears(0.25, 0.05);
        bench.PlayTone(() => rack.SetBypass(gain, true));
        bench.AssertHears(1, 0.2);
        bench.PlayTone(() => rack.SetBypass(gain, false));
        bench.AssertHears(0.25, 0.05);
        bench.PlayTone(() => rack.Remove(gain));
        bench.AssertHears(1, 0.2);
        Assert.Equal(RackBench.Block, rack.Bus.LatencySamples);
        bench.AssertNoClick();
    }

    [Fact]
    public void ChildComesWithTheFirstPluginAndGoesWithTheLast()
    {
        using var bench = new RackBench(null);
        string path = _folder[Install(_folder)];
        bench.PlayTone(() => bench.Rack.SetParameter(bench.Rack.Add(path, InsertPoint.Bus), Gain, 0.25f));
        bench.AssertHears(0.5);
        int child = Assert.Single(bench.Rack.HostProcessIds);

        bench.PlayTone(() => bench.Rack.Remove(bench.Id(0)));
        bench.AssertHears(1);
        bench.AssertNoClick();
        Assert.Equal(0, bench.Rack.Bus.LatencySamples);
        Assert.False(Directory.Exists($"/proc/{child}"));
    }

    [Fact]
    public void PluginThatChangesItsLatencyIsFollowedButNeverShiftsATake()
    {
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder), ("Gain", 0.25))));
        (PluginRack rack, int id) = (bench.Rack, bench.Id(0));
        bench.PlayTone(() => rack.SetParameter(id, Latency, 0.1f), until: () => rack.Bus.LatencySamples == 1256);
        bench.AssertHears(0.5);

        rack.HoldLatency = true;
        bench.PlayTone(() => rack.SetParameter(id, Latency, 0.05f), until: () => rack.Slots[0].LatencySamples == 500);
        bench.AssertHears(0.5);
        bench.PlayTone(() => rack.SetParameter(id, Latency, 0.2f), () => rack.Slots[0].Status == SlotStatus.Waiting);
        bench.AssertHears(1);
        Assert.Equal(1256, rack.Bus.LatencySamples);

        bench.PlayTone(() => rack.HoldLatency = false, until: () => rack.Bus.LatencySamples == 2256);
        bench.AssertHears(0.5);
        bench.AssertNoClick();
    }

    [Fact]
    public void FirstPluginAddedDuringATakeWaitsForItsEnd()
    {
        using var bench = new RackBench(null);
        PluginRack rack = bench.Rack;
        string path = _folder[Install(_folder)];
        rack.HoldLatency = true;
        bench.PlayTone(() => rack.SetParameter(rack.Add(path, InsertPoint.Bus), Gain, 0.25f));
        Assert.Equal((SlotStatus.Waiting, 0), (rack.Slots[0].Status, rack.Bus.LatencySamples));
        bench.AssertHears(1);

        bench.PlayTone(() => rack.HoldLatency = false, until: () => rack.Slots[0].Status == SlotStatus.Running);
        bench.AssertHears(0.5);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AudioThreadAllocatesNothing(bool hostIsLate)
    {
        using var bench = new RackBench(Chain(_folder, Entry(Install(_folder), ("Fault", hostIsLate ? Stumble : 0))));
        (AudioBuffer field, AudioBuffer ears, int call) = (Signals.Noise(9, 256), new AudioBuffer(2, 256), 0);
        Assert.Equal(0, Allocations.Of(() =>
        {
            // A block that is not awaited mostly comes too early for the host, and the sound fades to dry and back.
            if (!hostIsLate && call++ % 10 < 7)
            {
                bench.Rack.Bus.AwaitHost();
            }

            bench.Rack.Bus.Process(field, 256);
            bench.Rack.Bus.MixRendered(ears[0], ears[1]);
        }));
        Assert.True(!hostIsLate || bench.Rack.Bus.MissedLastBlock);
    }

    [Fact]
    public void MissingPluginKeepsItsEntryAndStateWhenTheChainIsSaved()
    {
        JsonObject missing = Entry("Gone.vst3", ("Drive", 0.5)).With("state", "AQID").With("colour", "red");
        string chain = Chain(_folder, (JsonObject)missing.DeepClone(), Entry(Install(_folder)));
        using (var bench = new RackBench(chain))
        {
            Assert.Equal([SlotStatus.Missing, SlotStatus.Running], bench.Rack.Slots.Select(slot => slot.Status));
            Assert.Contains(bench.Notices, notice => notice.Message.Contains("'Gone.vst3' is missing"));
            bench.Rack.SetParameter(bench.Id(1), Gain, 0.25f);
        }

        JsonNode saved = JsonNode.Parse(File.ReadAllText(chain))["plugins"];
        Assert.True(JsonNode.DeepEquals(missing, saved[0]), saved.ToString());

        // No sound was passing, and yet the value has reached the processor, which writes the state.
        using var restored = new RackBench(Chain(_folder, Entry("Test.vst3").With("state", (string)saved[1]["state"])));
        restored.PlayTone();
        restored.AssertHears(0.5);
    }

    [Fact]
    public void ChainFileIsLeftAloneUntilItIsEditedAndAnotherProgramsChangeIsKept()
    {
        string text = $$"""{ "plugins": [ { "path": "{{Install(_folder)}}" } ] } // mine""";
        File.WriteAllText(_folder["chain.json"], text);
        new RackBench(_folder["chain.json"]).Dispose();
        Assert.Equal(text, File.ReadAllText(_folder["chain.json"]));

        using (var bench = new RackBench(_folder["chain.json"]))
        {
            File.WriteAllText(_folder["chain.json"], "typed meanwhile");
            bench.Rack.SetBypass(bench.Id(0), true);
        }

        Assert.Contains("\"bypass\": true", File.ReadAllText(_folder["chain.json"]));
        Assert.Equal("typed meanwhile", File.ReadAllText(_folder["chain.json.1.bak"]));
    }

    [Fact]
    public void RackReopensAtAnotherRateWithWhatWasSet()
    {
        var bench = new RackBench(null);
        bench.Rack.SetParameter(bench.Rack.Add(_folder[Install(_folder, "Test.so")], InsertPoint.Monitor), Gain, 0.25f);
        bench.Dispose();

        using PluginRack reopened = bench.Rack.Reopen(new RackOptions(96000, 64, AmbisonicOrder.Second));
        Assert.Equal(0.25f, reopened.Parameters(reopened.Slots[0].Id)[Gain].Value);
        Assert.Equal(64, reopened.Monitor.LatencySamples);
    }

    [Theory]
    [InlineData("parameters", """{ "Gian": 1 }""", "no parameter \"Gian\" to set; did you mean \"Gain\"?")]
    [InlineData("parameters", """{ "5": 1 }""", "no parameter \"5\"")]
    [InlineData("state", "\"VlNUMwEAAAAA\"", "its saved state is damaged")]
    [InlineData("path", "\"chain.json\"", "the system cannot load it")]
    public void EntryThatCannotBeHonouredIsRefusedWithTheReason(string key, string json, string reason)
    {
        string chain = Chain(_folder, Entry(Install(_folder)).With(key, JsonNode.Parse(json)));
        Assert.Contains(
            reason, Assert.Throws<InvalidInputException>(() => new RackBench(chain, offline: true)).Message);
    }
}
