using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Physics;

namespace RealtimeEncoder.Inference.Sampling;

/// <summary>What a model makes of one frame. Position 0 is bin 1.</summary>
internal sealed class BandEstimate
{
    /// <summary>The estimate with the least error.</summary>
    public SpectralFrame Mean { get; } = new(Harmonics.Count, NetworkBins.Count);

    /// <summary>What one sample of the diffusion model adds to it.</summary>
    public SpectralFrame Residual { get; } = new(Harmonics.Count, NetworkBins.Count);

    /// <summary>For each degree, from 0 to 1: how much of the sound no direction accounts for.</summary>
    public AudioBuffer Diffuseness { get; } = new(Harmonics.MaxDegree + 1, NetworkBins.Count);
}

/// <summary>Runs one architecture of model on the <see cref="NetworkBins"/>.</summary>
internal interface ISampler : IDisposable
{
    /// <summary>How many frames the estimate lags the microphones.</summary>
    int DelayFrames { get; }

    ComputeReport Compute { get; }

    /// <param name="echoes">What the <see cref="Echoes.EchoTracker"/> made of the same frame.</param>
    /// <param name="wantsResidual">If not, the residual may be left as zeros.</param>
    void Process(AnalysedFrame frame, SpectralFrame echoes, int steps, bool wantsResidual, BandEstimate estimate);

    /// <summary>Says that frames went by unseen.</summary>
    void Skip(int frames);

    void Reset();

    void WarmUp();
}
