using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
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

    [Theory]
    [InlineData(1e-5f)]
    [InlineData(1e3f)]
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
        using var encoder = new NeuralEncoder(NeuralModel.Shipped, Rig, Layout, Defaults);
        AudioBuffer first = encoder.Encode(Layout, Microphones);
        encoder.WarmUp();

        Assert.Equal(0, LargestDifference(first.All, encoder.Encode(Layout, Microphones).All));
        Assert.True(
            LargestDifference(first.All, Encode(Rig, Rate, Microphones, Defaults with { Seed = 1 }).All) > 1e-3);
    }

    [Fact]
    public void ANonFiniteFrameIsReportedAndDoesNotPoisonWhatFollows()
    {
        using var encoder = new NeuralEncoder(NeuralModel.Shipped, Rig, Layout, Defaults);
        var broken = new SpectralFrame(5, Layout.Bins) { [2, 40] = float.NaN };
        encoder.Process(broken, new SpectralFrame(9, Layout.Bins));
        Assert.True(encoder.LastFrameFailed);

        Assert.Equal(0,
            LargestDifference(Encode(Rig, Rate, Microphones, Defaults).All, encoder.Encode(Layout, Microphones).All));
        Assert.False(encoder.LastFrameFailed);
    }

    [Fact]
    public void StateForgetsALoudPast()
    {
        AudioBuffer calm = InRoom(Rig, Rate, Babble(16)).Microphones, shaken = calm.Copy(.., ..);
        for (int channel = 0; channel < 5; channel++)
        {
            Noise(1, Rate, channel, deviation: 10)[0].CopyTo(shaken[channel]);
        }

        AudioBuffer[] ends =
            [.. new[] { calm, shaken }.Select(input => Encode(Rig, Rate, input, MeanOnly).Copy(.., ^Rate..))];
        TensorPrimitives.Subtract(ends[1].All, ends[0].All, ends[1].All);
        Assert.InRange(LevelDb(ends[1].All) - LevelDb(ends[0].All), -300, -35);
    }

    [Fact]
    public void FramesAndChangesOfStepsAllocateNothing()
    {
        using var encoder = new NeuralEncoder(NeuralModel.Shipped, Rig, Layout, Defaults with { FixedSteps = false });
        (SpectralFrame input, SpectralFrame output) = (Stft.Analyse(Layout, Microphones)[10], new(9, Layout.Bins));
        int calls = 0;
        Assert.Equal([1, 2, 4], encoder.StepCounts);
        Assert.Equal(0, Allocations.Of(() =>
        {
            encoder.Steps = 1 << (calls++ % 3);
            encoder.Process(input, output);
            encoder.Reset();
        }, 30));
    }

    [Fact]
    public void UnfitRigsAndOptionsAreRefusedWithTheRemedy()
    {
        string Refusal(Rig rig, NeuralOptions options) =>
            Assert.Throws<InvalidInputException>(() => new NeuralEncoder(NeuralModel.Shipped, rig, Layout, options))
                .Message;

        Assert.Contains("linear encoder", Refusal(SampleRigs.DenseSphere, Defaults));
        Assert.Contains("1, 2, 4", Refusal(Rig, Defaults with { Steps = 3 }));
        Assert.Contains("0 to 1", Refusal(Rig, Defaults with { Detail = double.NaN }));
    }
}
