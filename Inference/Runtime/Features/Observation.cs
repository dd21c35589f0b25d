using System.Numerics;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Inference.Echoes;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// One frame in the network's bins and frame of reference: what the network is given, and what the Wiener filter needs
/// beside its answer. In each bin, the tracked source that matches better comes first.
/// </summary>
internal sealed class Observation(int microphones, int bins, int channels)
{
    /// <summary>How many harmonics are predicted.</summary>
    public int Channels => channels;

    /// <summary><see cref="FeatureRows"/> × bins.</summary>
    public AudioBuffer Rows { get; } = new(FeatureRows.Count, bins);

    /// <summary>The length and phase that were divided out of each bin. Results are multiplied by it.</summary>
    public SpectralFrame Reference { get; } = new(1, bins);

    /// <summary>The whitened microphones z, with all their noise.</summary>
    public SpectralFrame Spectra { get; } = new(microphones, bins);

    /// <summary>The same as the features saw them, without the noise. These have unit length.</summary>
    public SpectralFrame Denoised { get; } = new(microphones, bins);

    /// <summary>Microphones × bins: each one's own noise, over the power of the sound's pressure.</summary>
    public AudioBuffer NoiseRatios { get; } = new(microphones, bins);

    /// <summary>For each tracked source, the whitened microphones ẑ that it predicts, at about unit length.</summary>
    public SpectralFrame EchoSpectra { get; } = new(EchoTracker.Sources * microphones, bins);

    /// <summary>For each tracked source, the harmonics â that it predicts, scaled like ẑ.</summary>
    public SpectralFrame EchoHarmonics { get; } = new(EchoTracker.Sources * channels, bins);

    /// <summary>For each vector of bins, the lanes in which the tracker's first source comes first here too.</summary>
    public Vector<int>[] EchoesInOrder { get; } = new Vector<int>[(bins + Lanes.Count - 1) / Lanes.Count];
}
