using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Filters;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Inference.Physics;

/// <summary>
/// A rig in the network's bins and directions, and in the whitened basis of <see cref="BinPhysics"/>.
/// </summary>
internal sealed class WhitenedArray(Rig rig, NetworkBins bins, IReadOnlyList<BinPhysics> physics) : SteeringTable(
    rig.Response(), DirectionGrid.Points, [.. physics.Select(bin => (bin.Filter.FrequencyHz, bin.Whitening))])
{
    private readonly ComplexVector[] _linear =
        [.. Rows(FilterResponses.Of([.. physics.Select(bin => bin.Decoder.Conjugate())]))];

    /// <summary>λ, the noise that the rig declares.</summary>
    public float Loading { get; } = (float)rig.Loading;

    /// <inheritdoc cref="LinearDesign.Channels"/>
    public int Channels { get; } = physics[0].Decoder.RowCount;

    public NetworkBins Bins => bins;

    public IReadOnlyList<BinPhysics> Physics { get; } = physics;

    /// <summary>
    /// Takes x to z. With dead microphones restored from the others, z lies in the space that is left.
    /// </summary>
    public MatrixEncoder Whitening { get; } = new([.. physics.Select(bin => bin.Whitening)]);

    /// <summary>The linear filter, from z to the harmonics.</summary>
    public MatrixEncoder Decoder { get; } = new([.. physics.Select(bin => bin.Decoder)]);

    /// <summary>See <see cref="BinPhysics.DiffuseGain"/>.</summary>
    public float[] DiffuseGains { get; } = [.. physics.Select(bin => (float)bin.DiffuseGain)];

    /// <summary>In all the network's bins.</summary>
    public static WhitenedArray Of(Rig rig, LinearDesign design) => new(
        rig, NetworkBins.All,
        [.. NetworkBins.All.Indices.Select(bin => new BinPhysics(design.Filters[bin], rig.Loading))]);

    /// <summary>Harmonics × microphones: the rows w with which the linear filter gives wᴴ·z.</summary>
    public ReadOnlySpan<ComplexVector> Linear(int vector) =>
        _linear.AsSpan(vector * Channels * Microphones, Channels * Microphones);

    private static IEnumerable<ComplexVector> Rows(SpectralFrame frame) =>
        from vector in Enumerable.Range(0, frame.VectorCount)
        from channel in Enumerable.Range(0, frame.Channels)
        select ComplexVector.Of(frame, channel, vector);
}
