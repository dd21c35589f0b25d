using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Plugins;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Pipeline;

public class LivePipelineTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void CallbackAllocatesNothingEvenWhenEverythingGoesWrong(bool playing)
    {
        using var folder = new TempFolder();
        using var released = new ManualResetEventSlim(true);
        using var pipeline = new TestPipeline(new FakeNetwork { Mischief = _ => released.Wait() }, 48000, 256);
        pipeline.Change(settings => settings with { Monitor = new() { Mode = MonitorMode.Direct } });
        if (playing)
        {
            // Each measurement below takes 1.6 s, so the file plays through the first and ends in the second.
            AudioFiles.Write(folder["ambix.wav"], Noise(9, (int)(2.8 * 44100)), 44100);
            pipeline.Stream.Player.Play(new(folder["ambix.wav"]), 0);
            Eventually.True(() =>
            {
                pipeline.Device.Feed(Noise(5, 256));
                return pipeline.Stream.Player.Status.PositionSeconds > 0;
            });
        }

        pipeline.IsPatient = false;
        (AudioBuffer microphones, AudioBuffer outputs) = (Noise(5, 768, deviation: 0.5), new AudioBuffer(11, 768));
        microphones[2][100] = float.NaN;
        Assert.Equal(0, Allocations.Of(() => pipeline.Device.Feed(microphones, outputs)));

        released.Reset();
        Assert.Equal(0, Allocations.Of(() =>
        {
            pipeline.Device.Pump.CountXrun();
            pipeline.Device.Feed(microphones, outputs);
        }));
        released.Set();
        Assert.False(pipeline.Device.Ended.IsCompleted);
        Assert.InRange(pipeline.Stream.Path.Encoder.LateFrames, 90, 200);
    }

    [Theory]
    [InlineData(float.NaN)]
    [InlineData(float.PositiveInfinity)]
    [InlineData(float.MaxValue)]
    public void InvalidSampleIsEncodedAsSilence(float poison)
    {
        AudioBuffer clean = Noise(5, 8000), spoilt = Noise(5, 8000);
        (clean[4][1000], spoilt[4][1000]) = (0, poison);
        using TestPipeline first = new(new FakeNetwork()), second = new(new FakeNetwork());

        Assert.Equal(first.Device.Feed(clean).All, second.Device.Feed(spoilt).All);
        Incident noted = Assert.Single(second.Stream.History.Journal.Between(0, 8000));
        Assert.Equal(IncidentKind.InvalidSamples, noted.Kind);
        Assert.InRange(1000, noted.Frame, noted.Frame + noted.Frames);
    }

    [Fact]
    public void LimiterProtectsTheHeadphonesAndLeavesTheAmbisonicsAlone()
    {
        using var pipeline = new TestPipeline(new FakeNetwork(gain: 20));

        AudioBuffer outputs = pipeline.Device.Feed(TestPipeline.Everywhere(8000, n => 0.5 * double.SinPi(n / 8.0)));

        Assert.Equal(10, TensorPrimitives.Max<float>(outputs[0]), 0.01);
        Assert.InRange(Math.Abs(TensorPrimitives.MaxMagnitude<float>(outputs[9])), 0.5, 1);
    }

    [Theory]
    [InlineData(-20, false, 0.1)]
    [InlineData(0, true, 0)]
    public void OutputGainAndMuteActOnAllNineChannelsAlike(double gainDb, bool muted, float gain)
    {
        SessionSettings linear = TestPipeline.Settings with { Encoder = new() { Kind = EncoderKind.Linear } };
        using var plain = new TestPipeline(null, settings: linear);
        using var changed = new TestPipeline(null, settings: linear);

        changed.Change(s => s with { OutputGainDb = gainDb, OutputsMuted = muted });

        AudioBuffer expected = plain.Device.Feed(Noise(5, 4000)).Copy(..9, 1000..);
        TensorPrimitives.Multiply(expected.All, gain, expected.All);
        AudioBuffer outputs = changed.Device.Feed(Noise(5, 4000)).Copy(..9, 1000..);
        Assert.Equal(0, LargestDifference(expected.All, outputs.All), 1e-6);
    }

    [Fact]
    public void FirstOrderHasFourOutputsBeforeTheHeadphones()
    {
        using var pipeline = new TestPipeline(new FakeNetwork(), settings: TestPipeline.Settings with
        {
            Encoder = new EncoderSettings { Order = AmbisonicOrder.First },
            Monitor = new MonitorSettings { Mode = MonitorMode.Solo, SoloInput = 2 },
        });
        AudioBuffer microphones = Noise(5, 16000);
        TensorPrimitives.Multiply(microphones[1], 0.1f, microphones[1]);

        AudioBuffer outputs = pipeline.Device.Feed(microphones);

        Assert.Equal(6, outputs.Channels);
        Assert.Equal(-20, LevelDb(outputs[0][2000..]), 0.5);
        Assert.Equal(-40, LevelDb(outputs[5][2000..]), 0.5);
    }

    [Fact]
    public void FailingMonitorSilencesTheHeadphonesAndNothingElse()
    {
        using var pipeline = new TestPipeline(new FakeNetwork());
        pipeline.Stream.Monitor.Insert = new BrokenInsert();

        AudioBuffer outputs = pipeline.Device.Feed(Noise(5, 8000));

        Assert.Equal("broken", pipeline.Stream.Pipeline.Fuses.Single(fuse => fuse.Failure is not null).Failure);
        Assert.Equal(-20, LevelDb(outputs[0][4000..]), 0.5);
        Assert.Equal(-1, outputs[9][4000..].IndexOfAnyExcept(0));
    }

    [Theory]
    [InlineData(false, AmbisonicOrder.Third)]
    [InlineData(true, AmbisonicOrder.Second)]
    public void PlaybackTakesOnEachFilesOrderUnlessTheMonitorsPluginsHaveLess(bool hasPlugins, AmbisonicOrder heard)
    {
        using var folder = new TempFolder();
        using var pipeline = new TestPipeline(new FakeNetwork());
        pipeline.Stream.Monitor.Insert = hasPlugins ? new BrokenInsert() : null;
        IReadOnlyList<string> Play(int channels, double? fromSeconds) => pipeline.Stream.Player.Play(
            new(AudioFiles.Write(folder[$"{channels}ch.wav"], new AudioBuffer(channels, 16000), 16000)), fromSeconds);

        Assert.Empty(Play(4, fromSeconds: 0));
        Assert.Equal(AmbisonicOrder.First, pipeline.Stream.Monitor.Order);
        Assert.Equal(hasPlugins, Play(16, fromSeconds: null).Any(warning => warning.Contains("run at second order")));
        Assert.Equal(heard, pipeline.Stream.Monitor.Order);
    }

    private sealed class BrokenInsert : IMonitorInsert
    {
        public int LatencySamples => 0;

        public AmbisonicOrder? Order => AmbisonicOrder.Second;

        public void Process(AudioBuffer field, int frames) => throw new InvalidOperationException("broken");

        public void MixRendered(Span<float> left, Span<float> right)
        {
        }
    }
}
