using System.Numerics.Tensors;
using MathNet.Numerics;

namespace RealtimeEncoder.Dsp.Spectral;

/// <summary>Changes the rate of whole signals with no delay. Flat to 90% of the lower Nyquist frequency.</summary>
internal sealed class Resampler
{
    private const int TapsAtLowerRate = 96;
    private const int MaxPhases = 2048;

    private readonly int fromRate;
    private readonly int toRate;
    private readonly SincKernels kernels;

    public Resampler(int fromRate, int toRate)
    {
        (this.fromRate, this.toRate) = (fromRate, toRate);
        double ratio = Math.Min(1, (double)toRate / fromRate);
        int phases = (int)Math.Min(MaxPhases, toRate / Euclid.GreatestCommonDivisor(fromRate, toRate));
        kernels = new SincKernels(2 * (int)Math.Ceiling(TapsAtLowerRate / ratio / 2), phases, 0.96 * ratio, 8);
    }

    public AudioBuffer Process(AudioBuffer signal)
    {
        if (fromRate == toRate)
        {
            return signal.Copy(.., ..);
        }

        var result =
            new AudioBuffer(signal.Channels, (int)((((long)signal.Length * toRate) + fromRate - 1) / fromRate));
        float[] padded = new float[signal.Length + kernels.Taps];
        for (int channel = 0; channel < signal.Channels; channel++)
        {
            signal[channel].CopyTo(padded.AsSpan(kernels.Centre));
            Span<float> output = result[channel];
            for (int index = 0; index < output.Length; index++)
            {
                (long whole, long rest) = Math.DivRem((long)index * fromRate, toRate);
                output[index] = TensorPrimitives.Dot(
                    padded.AsSpan((int)whole, kernels.Taps), kernels.For((double)rest / toRate));
            }
        }

        return result;
    }
}
