using System.Numerics;
using System.Runtime.CompilerServices;
using MathNet.Numerics;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Mastering;

/// <summary>
/// Changes the rate of a stream of any length, with no delay. It is flat to 90% of the lower Nyquist frequency, and
/// what lies above that frequency is 100 dB down.
/// </summary>
internal sealed class RateConverter
{
    private const int TapsAtLowerRate = 144;
    private const int MaxPhases = 4096;

    private readonly int _fromRate;
    private readonly int _toRate;
    private readonly SincKernels _kernels;

    /// <summary>The input from the first sample that the next output needs.</summary>
    private readonly AudioBuffer _waiting;

    private int _filled;

    /// <summary>How far the next output lies past a sample of the input, times the new rate.</summary>
    private long _fraction;

    public RateConverter(int fromRate, int toRate, int channels, int maxFrames)
    {
        (_fromRate, _toRate) = (fromRate, toRate);
        double ratio = Math.Min(1, (double)toRate / fromRate);
        int phases = (int)Math.Min(MaxPhases, toRate / Euclid.GreatestCommonDivisor(fromRate, toRate));
        int taps = Vector<float>.Count * (int)Math.Ceiling(TapsAtLowerRate / ratio / Vector<float>.Count);
        _kernels = new SincKernels(taps, phases, 0.95 * ratio, 10.5);
        _waiting = new AudioBuffer(channels, _kernels.Taps + maxFrames);
        _filled = _kernels.Centre;
        Output = new AudioBuffer(channels, (int)((long)maxFrames * toRate / fromRate) + 2);
    }

    public AudioBuffer Output { get; }

    /// <summary>
    /// Returns how many frames it has put into <see cref="Output"/>. The last ones come with the silence that follows.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Process(AudioBuffer block, int offset, int frames)
    {
        for (int channel = 0; channel < _waiting.Channels; channel++)
        {
            block[channel].Slice(offset, frames).CopyTo(_waiting[channel][_filled..]);
        }

        (int made, int used) = (0, 0);
        for (_filled += frames; used + _kernels.Taps <= _filled; made++)
        {
            ReadOnlySpan<float> kernel = _kernels.For((double)_fraction / _toRate);
            for (int channel = 0; channel < _waiting.Channels; channel += 3)
            {
                Filter(channel, used, kernel, made);
            }

            (long whole, _fraction) = Math.DivRem(_fraction + _fromRate, _toRate);
            used += (int)whole;
        }

        for (int channel = 0; channel < _waiting.Channels; channel++)
        {
            _waiting[channel][used.._filled].CopyTo(_waiting[channel]);
        }

        _filled -= used;
        return made;
    }

    /// <summary>Three channels at once share the kernel's loads. The last channel stands in for any past it.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Filter(int first, int start, ReadOnlySpan<float> kernel, int frame)
    {
        (int second, int third) = (Math.Min(first + 1, Output.Channels - 1), Math.Min(first + 2, Output.Channels - 1));
        ref float a = ref _waiting[first][start], b = ref _waiting[second][start], c = ref _waiting[third][start];
        (Vector<float> sumA, Vector<float> sumB, Vector<float> sumC) = (default, default, default);
        for (nuint tap = 0; tap < (nuint)kernel.Length; tap += (nuint)Vector<float>.Count)
        {
            Vector<float> gains = Vector.LoadUnsafe(in kernel[0], tap);
            sumA = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(in a, tap), gains, sumA);
            sumB = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(in b, tap), gains, sumB);
            sumC = Vector.MultiplyAddEstimate(Vector.LoadUnsafe(in c, tap), gains, sumC);
        }

        Output[first][frame] = Vector.Sum(sumA);
        Output[second][frame] = Vector.Sum(sumB);
        Output[third][frame] = Vector.Sum(sumC);
    }
}
