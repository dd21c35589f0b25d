using System.Numerics.Tensors;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Dsp.Mastering;

/// <summary>The peaks between samples too, by four times oversampling as in ITU-R BS.1770, Annex 2.</summary>
internal sealed class TruePeakDetector(int channels, int maxFrames)
{
    private const int Taps = 24, Phases = 4;

    public const int LatencySamples = Taps / 2;

    private static readonly SincKernels Kernels = new(Taps, Phases, cutoff: 1, kaiserBeta: 5);

    /// <summary>The last samples of the block before, and then the present block.</summary>
    private readonly AudioBuffer _input = new(channels, Taps - 1 + maxFrames);

    private readonly float[] _between = new float[maxFrames];
    private readonly float[] _peaks = new float[maxFrames];

    /// <summary>For each frame, the largest magnitude in any channel from it to the next frame.</summary>
    public ReadOnlySpan<float> Process(AudioBuffer block, int offset, int frames)
    {
        Span<float> peaks = _peaks.AsSpan(0, frames), between = _between.AsSpan(0, frames);
        peaks.Clear();
        for (int channel = 0; channel < channels; channel++)
        {
            Span<float> input = _input[channel];
            block[channel].Slice(offset, frames).CopyTo(input[(Taps - 1)..]);
            TensorPrimitives.MaxMagnitude(peaks, input.Slice(Kernels.Centre, frames), peaks);
            for (int phase = 1; phase < Phases; phase++)
            {
                between.Clear();
                ReadOnlySpan<float> kernel = Kernels.For((double)phase / Phases);
                for (int tap = 0; tap < Taps; tap++)
                {
                    TensorPrimitives.MultiplyAdd(input.Slice(tap, frames), kernel[tap], between, between);
                }

                TensorPrimitives.MaxMagnitude(peaks, between, peaks);
            }

            input.Slice(frames, Taps - 1).CopyTo(input);
        }

        TensorPrimitives.Abs(peaks, peaks);
        return peaks;
    }
}
