using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// The rows of the network's input, each with one value per bin. This layout is part of the model format.
/// </summary>
internal static class FeatureRows
{
    private const int Size = Hermitian.Size;

    /// <summary>The whitened microphone spectra z, over their length and the phase of the linear W.</summary>
    public static readonly Range Spectra = ..(2 * Size);

    /// <summary>Packed covariances of z with unit trace: of this frame, over some 40 ms and over some 300 ms.</summary>
    public static readonly Range Covariances = After(Spectra, 3 * Hermitian.Packed);

    /// <summary>GASHP's modes, over the length of x and the same phase.</summary>
    public static readonly Range Gashp = After(Covariances, 2 * Harmonics.Count);

    /// <summary>What does not depend on direction: component powers, likeness of the covariances, and onsets.</summary>
    public static readonly Range Cues = After(Gashp, (3 * Size) + 6 + 6 + 3);

    /// <summary>Fixed: how well the rig hears each component and degree, its loading, and the frequency.</summary>
    public static readonly Range Rig = After(Cues, Size + 3 + 3);

    /// <summary>Fixed: <see cref="BinPhysics.NoiseShares"/>.</summary>
    public static readonly Range NoiseShares = After(Rig, Size);

    /// <summary>Fixed: the bin's weight in the mean over all bins.</summary>
    public static readonly Range Attention = After(NoiseShares, 1);

    /// <summary>Fixed: its weight in the mean of each band.</summary>
    public static readonly Range BandWeights = After(Attention, NetworkBins.Bands);

    /// <summary>Fixed: how much it belongs to each band.</summary>
    public static readonly Range Memberships = After(BandWeights, NetworkBins.Bands);

    public static int Count => Memberships.End.Value;

    private static Range After(Range previous, int count) => previous.End..(previous.End.Value + count);
}
