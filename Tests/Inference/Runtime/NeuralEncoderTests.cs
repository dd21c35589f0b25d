using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Inference;
using static RealtimeEncoder.Tests.Scenes;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Runtime;

public class NeuralEncoderTests
{
    private static readonly Rig Rig = SampleRigs.Irregular;
    private static readonly StftLayout Layout = new(Rate);
    private static readonly AudioBuffer Microphones = InRoom(Rig, Rate, Babble(0.5)).Microphones;

    [Fact]
    public void SilenceAfterSoundIsExactlySilent()
    {
        var input = new AudioBuffer(5, 2 * Microphones.Length);
        for (int channel = 0; channel < 5; channel++)
        {
            Microphones[channel].CopyTo(input[channel]);
        }

        AudioBuffer tail =
            Encode(Rig, Rate, input, Defaults with { Detail = 1 }).Copy(.., (Microphones.Length + 512)..);
        Assert.All(tail.All.ToArray(), sample => Assert.Equal(0, sample));
    }

    /// <summary>Powers of two, since rounding alone can make the echo tracker choose other echoes.</summary>
    [Theory]
    [InlineData(1f / 4096)]
    [InlineData(1024f)]
    public void LevelChangesNothingButTheLevel(float gain)
    {
        AudioBuffer scaled = Microphones.Copy(.., ..), expected = Encode(Rig, Rate, Microphones, Defaults);
        TensorPrimitives.Multiply(scaled.All, gain, scaled.All);
        AudioBuffer actual = Encode(Rig, Rate, scaled, Defaults);
        TensorPrimitives.Divide(actual.All, gain, actual.All);
        TensorPrimitives.Subtract(actual.All, expected.All, actual.All);
        Assert.InRange(LevelDb(actual.All) - LevelDb(expected.All), -300, -40);
    }

    [Fact]
    public void ResetRepeatsTheOutputAndAnotherSeedDoesNot()
    {
        using var encoder = NeuralModel.Shipped.CreateSynchronousEncoder(Rig, Layout, Defaults);
        AudioBuffer first = encoder.Encode(Layout, Microphones);
        encoder.Network.WarmUp();

        Assert.Equal(0, LargestDifference(first.All, encoder.Encode(Layout, Microphones).All));
        Assert.True(
            LargestDifference(first.All, Encode(Rig, Rate, Microphones, Defaults with { Seed = 1 }).All) > 1e-3);
    }

    [Fact]
    public void ANonFiniteFrameIsReportedAndDoesNotPoisonWhatFollows()
    {
        using var encoder = NeuralModel.Shipped.CreateSynchronousEncoder(Rig, Layout, Defaults);
        var broken = new SpectralFrame(5, Layout.Bins) { [2, 40] = float.NaN };
        encoder.Process(broken, new SpectralFrame(9, Layout.Bins));
        Assert.Equal(1, encoder.FailedFrames);

        Assert.Equal(0,
            LargestDifference(Encode(Rig, Rate, Microphones, Defaults).All, encoder.Encode(Layout, Microphones).All));
        Assert.Equal(1, encoder.FailedFrames);
    }

    [Fact]
    public void StateForgetsALoudPast()
    {
        SceneRecording scene = InRoom(Rig, Rate, Babble(12));
        AudioBuffer shaken = scene.Microphones.Copy(.., ..);
        for (int channel = 0; channel < 5; channel++)
        {
            Noise(1, Rate, channel, deviation: 10)[0].CopyTo(shaken[channel]);
        }

        Range end = ^(2 * Rate)..;
        double Accuracy(AudioBuffer input) =>
            SiSdr.Db(scene.Ambisonics.Copy(.., end), Encode(Rig, Rate, input, MeanOnly).Copy(.., end), 9);
        Assert.Equal(Accuracy(scene.Microphones), Accuracy(shaken), 0.7);
    }

    /// <summary>It takes a quarter of an hour, so it runs only when asked for.</summary>
    [Fact(Explicit = true)]
    public void AnHourEndsAsAccuratelyAsItBegan()
    {
        const int Seconds = 10;
        SceneRecording scene = InRoom(Rig, Rate, Babble(Seconds), Babble(Seconds, seed: 2));
        SpectralFrame[] frames = Stft.Analyse(Layout, scene.Microphones);
        SpectralFrame[] encoded = [.. frames.Select(_ => new SpectralFrame(9, Layout.Bins))];
        using var encoder = NeuralModel.Shipped.CreateSynchronousEncoder(Rig, Layout, Defaults);
        double[] scores = [.. Enumerable.Range(0, 3600 / Seconds).Select(_ =>
        {
            foreach ((SpectralFrame frame, SpectralFrame result) in frames.Zip(encoded))
            {
                encoder.Process(frame, result);
                Assert.Equal(0, encoder.FailedFrames);
            }

            return SiSdr.Db(scene.Ambisonics, Stft.Synthesise(Layout, encoded, scene.Ambisonics.Length), 9);
        })];

        (double first, double last) = (scores[..6].Average(), scores[^6..].Average());
        TestContext.Current.TestOutputHelper.WriteLine(
            $"SI-SDR {first:0.00} dB in the first minute, {last:0.00} in the last, {scores.Min():0.00} at worst");
        Assert.InRange(last - first, -0.3, 2);
        Assert.InRange(scores.Min() - first, -1, 0);
    }

    [Fact]
    public void FramesAndChangesOfStepsAllocateNothing()
    {
        using var encoder =
            NeuralModel.Shipped.CreateSynchronousEncoder(Rig, Layout, Defaults with { FixedSteps = false });
        (SpectralFrame input, SpectralFrame output) = (Stft.Analyse(Layout, Microphones)[10], new(9, Layout.Bins));
        int calls = 0;
        Assert.Equal([1, 2, 4], encoder.Network.StepCounts);
        Assert.Equal(0, Allocations.Of(() =>
        {
            encoder.Network.Steps = 1 << (calls++ % 3);
            encoder.Process(input, output);
            encoder.Network.Reset();
        }, 30));
    }

    [Fact]
    public void UnfitRigsAndOptionsAreRefusedWithTheRemedy()
    {
        string Refusal(Rig rig, NeuralOptions options) =>
            Assert.Throws<InvalidInputException>(() =>
                NeuralModel.Shipped.CreateSynchronousEncoder(rig, Layout, options)).Message;

        Assert.Contains("linear encoder", Refusal(SampleRigs.DenseSphere, Defaults));
        Assert.Contains("1, 2, 4", Refusal(Rig, Defaults with { Steps = 3 }));
        Assert.Contains("0 to 1", Refusal(Rig, Defaults with { Detail = double.NaN }));
    }
}
