using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Conditioning;

namespace RealtimeEncoder.Dsp.Mastering;

/// <summary>
/// Integrated loudness as in ITU-R BS.1770: K-weighted power in blocks of 400 ms, every 100 ms, gated at −70 LUFS and
/// at 10 LU below the mean. The blocks go into a histogram, so its memory does not grow.
/// </summary>
/// <param name="weights">For each channel's power.</param>
internal sealed class LoudnessMeter(int sampleRate, IReadOnlyList<double> weights)
{
    private const double AbsoluteGateLufs = -70, RelativeGateLu = -10, TopLufs = 130, BinLu = 0.01;
    private const int StepsPerBlock = 4;

    private readonly (Biquad Shelf, Biquad HighPass)[] _filters =
        [.. weights.Select(_ => Biquad.KWeighting(sampleRate))];

    private readonly int _stepFrames = sampleRate / 10;
    private readonly double[] _stepEnergies = new double[StepsPerBlock];
    private readonly (double Power, long Blocks)[] _bins = new (double, long)[BinOf(TopLufs) + 1];
    private long _steps;
    private int _filled;

    /// <summary>Null for silence, and for less than one block.</summary>
    public double? IntegratedLufs => MeanFrom(AbsoluteGateLufs) is { } ungated
        ? MeanFrom(ungated + RelativeGateLu)
        : null;

    public void Process(AudioBuffer block, int offset, int frames)
    {
        for (int done = 0, count; done < frames; done += count)
        {
            count = Math.Min(frames - done, _stepFrames - _filled);
            for (int channel = 0; channel < _filters.Length; channel++)
            {
                _stepEnergies[_steps % StepsPerBlock] += weights[channel] == 0
                    ? 0
                    : weights[channel] * Energy(ref _filters[channel], block[channel].Slice(offset + done, count));
            }

            _filled = (_filled + count) % _stepFrames;
            if (_filled == 0)
            {
                EndStep();
            }
        }
    }

    private static double Lufs(double power) => -0.691 + (10 * Math.Log10(power));

    private static int BinOf(double lufs) =>
        (int)((Math.Clamp(lufs, AbsoluteGateLufs, TopLufs) - AbsoluteGateLufs) / BinLu);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Energy(ref (Biquad Shelf, Biquad HighPass) filters, ReadOnlySpan<float> samples)
    {
        (Biquad shelf, Biquad highPass) = filters;
        double energy = 0;
        foreach (float sample in samples)
        {
            double weighted = highPass.Next(shelf.Next(sample));
            energy += weighted * weighted;
        }

        shelf.Settle();
        highPass.Settle();
        filters = (shelf, highPass);
        return energy;
    }

    private void EndStep()
    {
        double power = _stepEnergies.Sum() / (StepsPerBlock * _stepFrames);
        if (++_steps >= StepsPerBlock && Lufs(power) > AbsoluteGateLufs)
        {
            ref (double Power, long Blocks) bin = ref _bins[BinOf(Lufs(power))];
            bin = (bin.Power + power, bin.Blocks + 1);
        }

        _stepEnergies[_steps % StepsPerBlock] = 0;
    }

    private double? MeanFrom(double gateLufs)
    {
        (double Power, long Blocks)[] passing = _bins[BinOf(gateLufs)..];
        long blocks = passing.Sum(bin => bin.Blocks);
        return blocks == 0 ? null : Lufs(passing.Sum(bin => bin.Power) / blocks);
    }
}
