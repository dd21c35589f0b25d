using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Features;

namespace RealtimeEncoder.Inference.Sampling;

/// <summary>What a model makes of one frame. Position 0 is bin 1.</summary>
internal sealed class BandEstimate
{
    /// <summary>The estimate with the least error.</summary>
    public SpectralFrame Mean { get; } = new(Harmonics.Count, NetworkBins.Count);

    /// <summary>What one sample of the diffusion model adds to it.</summary>
    public SpectralFrame Remainder { get; } = new(Harmonics.Count, NetworkBins.Count);

    /// <summary>For each degree, from 0 to 1: how much of the sound no direction accounts for.</summary>
    public AudioBuffer Unclaimed { get; } = new(Harmonics.MaxDegree + 1, NetworkBins.Count);
}

/// <summary>Runs one architecture of model on the <see cref="NetworkBins"/>.</summary>
internal interface ISampler : IDisposable
{
    /// <summary>How many frames the estimate lags the microphones.</summary>
    int DelayFrames { get; }

    ComputeReport Compute { get; }

    void Process(SpectralFrame microphones, int steps, BandEstimate estimate);

    void Reset();

    void WarmUp();
}
