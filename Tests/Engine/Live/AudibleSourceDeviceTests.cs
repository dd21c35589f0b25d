using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Live.Sources;
using RealtimeEncoder.Tests.Pipeline;

namespace RealtimeEncoder.Tests.Live;

public class AudibleSourceDeviceTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void SourceReachesTheOutputsHeadphonesWithNoGapWhereItEnds(bool loop)
    {
        AudioBuffer scene = Signals.Noise(5, 250);
        scene[2][7] = float.NaN; // An input's faults must reach the pipeline, which records and reports them.
        var output = new ManualDevice(TestPipeline.Settings, 48000, period: 100);
        var source = new MemoryReader("Scene", scene, 48000);
        using var device = new AudibleSourceDevice(
            loop ? new LoopedReader(source) : source, new() { Inputs = [5, 3, 2, 4, 1] }, output);
        device.Start((in DeviceBlock block) => block.Input(1)[..(block.InputEnded ? 0 : ^0)].CopyTo(block.PhonesRight));

        AudioBuffer heard = output.Feed(new AudioBuffer(5, 500));

        Assert.Equal(scene[2], heard[10][..250]);
        Assert.Equal(loop ? scene[2] : new float[250], heard[10][250..]);
    }
}
