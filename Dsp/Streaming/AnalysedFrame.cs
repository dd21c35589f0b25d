using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Streaming;

/// <summary>What a stream works out once for each frame, for its own output and for the network.</summary>
internal sealed class AnalysedFrame(int microphones, int bins)
{
    public SpectralFrame Microphones { get; } = new(microphones, bins);

    /// <summary>The fallback's estimate, which is the output wherever the network has none.</summary>
    public SpectralFrame Linear { get; } = new(Harmonics.Count, bins);

    public void CopyTo(AnalysedFrame other)
    {
        Microphones.CopyTo(other.Microphones);
        Linear.CopyTo(other.Linear);
    }

    public void Clear()
    {
        Microphones.Clear();
        Linear.Clear();
    }
}
