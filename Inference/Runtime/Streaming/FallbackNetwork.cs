using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Streaming;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Inference.Streaming;

/// <summary>The fallback's own estimate in the place of a network's, for whatever drives a network.</summary>
internal sealed class FallbackNetwork : INetwork
{
    public string Model => "linear";

    public ComputeReport Compute { get; } = new(ComputeChoice.Cpu, "the linear encoder has no network");

    public int DelayFrames => 0;

    public IReadOnlyList<int> StepCounts { get; } = [1];

    public int Steps { get; set; } = 1;

    public double Detail { get; set; }

    public bool TryEncode(AnalysedFrame frame, int skippedFrames, SpectralFrame ambisonics)
    {
        frame.Linear.CopyTo(ambisonics);
        return true;
    }

    public void WarmUp()
    {
    }

    public void Reset()
    {
    }

    public void Dispose()
    {
    }
}
