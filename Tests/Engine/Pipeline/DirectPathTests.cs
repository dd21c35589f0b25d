using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Pipeline;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Pipeline;

/// <summary>The short filters, as the encoder on the bus and as the monitor.</summary>
public class DirectPathTests
{
    private const int Rate = 16_000;

    private static readonly SessionSettings Direct =
        TestPipeline.Settings with { Encoder = new() { Kind = EncoderKind.Direct } };

    [Theory]
    [InlineData(48_000, 64, 240)]
    [InlineData(44_100, 441, 220)]
    [InlineData(96_000, 2048, 480)]
    public void AnImpulseComesOutAfterFiveMilliseconds(int rate, int period, int latency)
    {
        using var pipeline = new TestPipeline(new FakeNetwork(), rate, period, Direct);
        AudioBuffer outputs = pipeline.Device.Feed(TestPipeline.Everywhere(rate / 10, n => n == 1234 ? 0.5 : 0));

        Assert.Equal(latency, pipeline.Device.ReportedLatency.Ambisonic);
        Assert.Equal(1234 + latency, TensorPrimitives.IndexOfMaxMagnitude<float>(outputs[0]));
    }

    [Fact]
    public void TheFiltersFollowTheNetworkAndGlideToTheLinearOnesWhenItFails()
    {
        var network = new FakeNetwork(gain: -1);
        using var pipeline = new TestPipeline(network, Rate, 128, Direct);
        static double Tone(int index) => 0.5 * double.SinPi(2 * 500.0 * index / Rate);
        AudioBuffer second = TestPipeline.Everywhere(Rate, Tone);
        float Likeness(AudioBuffer outputs) => TensorPrimitives.CosineSimilarity<float>(
            second[0][^2080..^80], outputs[0][^2000..]);

        AudioBuffer steered = pipeline.Device.Feed(second);
        network.Mischief = _ => throw new InvalidOperationException("lost");
        AudioBuffer gliding = pipeline.Device.Feed(second);

        // The tone itself moves by up to 0.098 from one sample to the next.
        Assert.InRange(Likeness(steered), -1.01, -0.99);
        Assert.InRange(Likeness(gliding), 0.99, 1.01);
        Assert.InRange(LargestDifference(gliding[0][1..], gliding[0][..^1]), 0, 0.11);
    }

    [Fact]
    public void TheShippedModelMakesThemFarBetterThanTheLinearFilter()
    {
        float[] noise = Noise(1, 2 * Rate)[0].ToArray();
        SceneRecording scene =
            new Scene(new(new(7, 5.5, 3.2), 0.25), new(3.1, 2.2, 1.4), [new(noise, new(4.6, 3.4, 1.7))])
            .Record(SampleRigs.Tetrahedron, Rate);
        using var pipeline = new TestPipeline(null, Rate, 128, Direct);
        AudioBuffer truth = scene.Ambisonics.Copy(.., Rate..^80);
        AudioBuffer linear = new LinearEncoder(SampleRigs.Tetrahedron, pipeline.Layout, false)
            .Encode(pipeline.Layout, scene.Microphones);

        AudioBuffer direct = pipeline.Device.Feed(scene.Microphones).Copy(..9, (Rate + 80)..);
        Assert.InRange(SiSdr.Db(truth, direct, 4) - SiSdr.Db(truth, linear.Copy(.., Rate..^80), 4), 2, 30);
    }

    [Fact]
    public void WithNoNetworkTheMonitorStillPlacesASourceAndHoldsWindDown()
    {
        SessionSettings settings = TestPipeline.Settings with
        {
            Encoder = new() { Kind = EncoderKind.Linear },
            Monitor = new() { Mode = MonitorMode.Direct },
        };
        using var pipeline = new TestPipeline(null, Rate, 128, settings);
        float[] low = new ScoredSignal(Noise(1, Rate), pipeline.Layout, 200, 1500).Samples[0].ToArray();
        AudioBuffer ears = pipeline.Device
            .Feed(Fields.PlaneWave(SampleRigs.Tetrahedron, Rate, Direction.FromDegrees(90, 0), low).Microphones)
            .Copy(9.., ..);
        var wind = new AudioBuffer(5, 2 * Rate);
        Wind.Add(wind, Rate, 0.01, new Random(3));

        Assert.InRange(Listening.LeftLouderDb(ears), 2, 20);
        Assert.InRange(
            LevelDb(pipeline.Device.Feed(wind).Copy(9.., Rate..).All) - LevelDb(wind.Copy(.., Rate..).All), -40, -3);
    }
}
