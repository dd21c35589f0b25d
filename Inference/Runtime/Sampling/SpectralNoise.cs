using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Inference.Sampling;

/// <summary>
/// The sampler's starting noise: the STFT of nine white signals, with unit variance in each real and imaginary part.
/// Noise drawn for each frame by itself would partly cancel where frames overlap.
/// </summary>
internal sealed class SpectralNoise(StftLayout layout, int seed)
{
    private readonly StftAnalyser analyser = new(layout, Harmonics.Count);
    private readonly AudioBuffer block = new(Harmonics.Count, layout.HopSamples);
    private readonly SpectralFrame frame = new(Harmonics.Count, layout.Bins);

    /// <summary>Uniform samples within ±a have the variance a²/3, and a bin gathers that over half a hop.</summary>
    private readonly float scale = MathF.Sqrt(6f / layout.HopSamples) / int.MaxValue;
    private ulong drawn;

    /// <summary>The frame is overwritten by the next call.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public SpectralFrame Next()
    {
        foreach (ref float sample in block.All)
        {
            sample = scale * (int)SplitMix.Hash(seed, drawn++);
        }

        analyser.Write(block, 0, block.Length);
        analyser.Read(frame);
        return frame;
    }

    public void Reset()
    {
        drawn = 0;
        analyser.Reset();
    }
}
