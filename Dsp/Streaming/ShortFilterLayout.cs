using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Streaming;

/// <summary>
/// The filters from every microphone to every harmonic that the audio thread applies directly, cut into partitions of
/// one block. They give up some direction in the deepest bass to do without the STFT's 32 ms.
/// </summary>
internal sealed record ShortFilterLayout(int SampleRate, int Microphones)
{
    private const double LatencySeconds = 0.005, BlockSeconds = 1 / 1500.0, LengthSeconds = 0.012;

    /// <summary>The wait for a block, and the taps before time zero.</summary>
    public int LatencySamples => LatencyAt(SampleRate);

    public int BlockSamples { get; } = RealFft.SizeAtLeast(2 * (int)(BlockSeconds * SampleRate)) / 2;

    /// <summary>The tap that stands for time zero.</summary>
    public int LeadSamples => LatencySamples - BlockSamples;

    public int Partitions => (int)Math.Round(LengthSeconds * SampleRate / BlockSamples);

    public static int LatencyAt(int sampleRate) => (int)Math.Round(LatencySeconds * sampleRate);

    /// <summary>Harmonics × microphones × partitions, each as the spectrum of a block that is padded to two.</summary>
    public SpectralFrame CreateFilters() => new(Harmonics.Count * Microphones * Partitions, BlockSamples + 1);
}
