using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Streaming;

public class SteeredConvolverTests
{
    [Theory]
    [InlineData(16_000, 7)]
    [InlineData(44_100, 64)]
    [InlineData(48_000, 1000)]
    public void ItIsTheConvolutionOneBlockLateAtAnyPeriod(int rate, int period)
    {
        var layout = new ShortFilterLayout(rate, Microphones: 2);
        AudioBuffer taps = Noise(9 * 2, layout.Partitions * layout.BlockSamples), input = Noise(2, 3000, seed: 2);
        AudioBuffer expected = new(1, input.Length), output = new(9, input.Length);
        Convolution.Add(input[0], taps.Copy(16..17, ..), expected);
        Convolution.Add(input[1], taps.Copy(17..18, ..), expected);

        var convolver = new SteeredConvolver(layout, Filters(layout, taps), 9);
        for (int done = 0; done < input.Length; done += period)
        {
            convolver.Process(input, output, done, Math.Min(period, input.Length - done));
        }

        Assert.Equal(0, LargestDifference(expected[0][..^layout.BlockSamples], output[8][layout.BlockSamples..]), 1e-5);
    }

    [Fact]
    public void TurningAFilterUpsideDownIsAFadeThatAllocatesNothing()
    {
        var layout = new ShortFilterLayout(48_000, Microphones: 2);
        AudioBuffer taps = new(9 * 2, layout.Partitions * layout.BlockSamples), input = new(2, 2000);
        AudioBuffer output = new(9, 2000);
        input.All.Fill(1);
        taps[0][0] = 1;
        var convolver = new SteeredConvolver(layout, Filters(layout, taps), 9);
        taps[0][0] = -1;
        SpectralFrame inverted = Filters(layout, taps);

        convolver.Process(input, output, 0, 1000);
        convolver.Steer(inverted, 1);
        convolver.Process(input, output, 1000, 1000);

        // A raised cosine over 8 ms takes steps of at most π / 384.
        Assert.Equal((1, -1), (MathF.Round(output[0][999], 4), MathF.Round(output[0][^1], 4)));
        Assert.InRange(LargestDifference(output[0][500..^1], output[0][501..]), 0, 0.0085);
        Assert.Equal(0, Allocations.Of(() =>
        {
            convolver.Steer(inverted, 0.5f);
            convolver.Process(input, output, 0, 768);
        }, 5));
    }

    private static SpectralFrame Filters(ShortFilterLayout layout, AudioBuffer taps)
    {
        (SpectralFrame filters, var partitions) =
            (layout.CreateFilters(), new AudioBuffer(taps.Channels * layout.Partitions, layout.BlockSamples));
        taps.All.CopyTo(partitions.All);
        new RealFft(2 * layout.BlockSamples).Forward(partitions, filters);
        return filters;
    }
}
