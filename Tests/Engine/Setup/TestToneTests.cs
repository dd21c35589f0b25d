using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Setup;
using RealtimeEncoder.Tests.Live;
using RealtimeEncoder.Tests.Pipeline;

namespace RealtimeEncoder.Tests.Setup;

public sealed class TestToneTests
{
    [Fact]
    public async Task TheToneIsSoftOnTheLeftThenOnTheRightAndNoMicrophoneIsHeard()
    {
        var device = new ManualDevice(TestPipeline.Settings, 10_000, 100);
        Task playing = Task.Run(() => TestTone.Play(device), TestContext.Current.CancellationToken);
        Eventually.True(() => device.IsStarted);

        AudioBuffer outputs = device.Feed(Signals.Noise(5, 13_000));
        await playing;

        float Peak(int output, Range range) => Math.Abs(TensorPrimitives.MaxMagnitude<float>(outputs[output][range]));
        Assert.Equal(0.05, Peak(9, ..6000), 0.001);
        Assert.Equal(0.05, Peak(10, 6000..), 0.001);
        Assert.Equal((0, 0, 0), (Peak(9, 6000..), Peak(10, ..6000), Peak(0, ..)));
    }
}
