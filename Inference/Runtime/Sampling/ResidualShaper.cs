using System.Numerics;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Sampling;

/// <summary>
/// Carries a causal sampler's noise into the network's frame of reference, and its results out of it. Rows hold real
/// parts and then imaginary parts, of all <see cref="NetworkBins"/> each.
/// </summary>
/// <param name="reference">The observation's, which changes with every frame.</param>
internal sealed class ResidualShaper(WhitenedArray array, SpectralFrame reference, int seed)
{
    private const int Bins = NetworkBins.Count;

    /// <summary>
    /// The diffuseness is a ratio of powers that are smoothed like this, so that it does not flutter.
    /// </summary>
    private const float ShareDecay = 0.6f;

    /// <summary>
    /// In a diffuse field that ratio scatters round 1. Cut off at 1 without this, it would average less.
    /// </summary>
    private const float Headroom = 1.25f;

    private readonly SpectralNoise _noise = new(seed);

    private readonly float[] _shares = [.. Enumerable.Range(0, Harmonics.Count)
        .SelectMany(acn => array.Physics.Select(bin => ResidualShare(bin.Filter, acn)))];

    // The expected power of the residual in each degree, and last the power of a diffuse field at this level.
    private readonly AudioBuffer _powers = new(Harmonics.MaxDegree + 2, Bins);

    /// <summary>
    /// How much of the residual a channel gets. One that the rig mostly resolves lacks little level, so a sample
    /// would only add error to it. The share falls from 1, where half is resolved, to 0.
    /// </summary>
    public static float ResidualShare(LinearFilter filter, int acn) =>
        (float)Math.Clamp(2 * (1 - filter.Resolved[acn]), 0, 1);

    /// <summary>The noise is turned back by the phase that the residual will be turned by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteNoise(Span<float> rows)
    {
        SpectralFrame white = _noise.Next();
        for (int at = 0; at < Bins; at += Lanes.Count)
        {
            var phase = ComplexVector.Of(reference, 0, at / Lanes.Count);
            ComplexVector back = phase.Conjugate * (Lanes.One / Vector.SquareRoot(phase.Power + new Lanes(1e-30f)));
            for (int acn = 0; acn < Harmonics.Count; acn++)
            {
                ComplexVector value =
                    new ComplexVector(new(white.Real(acn)[(at + 1)..]), new(white.Imaginary(acn)[(at + 1)..])) * back;
                value.Real.CopyTo(rows[((acn * Bins) + at)..]);
                value.Imaginary.CopyTo(rows[(((Harmonics.Count + acn) * Bins) + at)..]);
            }
        }
    }

    /// <summary>Gives the results their level and phase.</summary>
    /// <param name="scales">For each degree, the predicted deviation of the residual.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Restore(
        ReadOnlySpan<float> mean, ReadOnlySpan<float> residual, ReadOnlySpan<float> scales, BandEstimate estimate)
    {
        for (int acn = 0; acn < Harmonics.Count; acn++)
        {
            for (int vector = 0, at = acn * Bins; vector < array.Vectors; vector++, at += Lanes.Count)
            {
                ComplexVector factor = ComplexVector.Of(reference, 0, vector);
                (Read(mean[at..]) * factor).Store(estimate.Mean, acn, vector);
                (Read(residual[at..]) * factor * new Lanes(_shares, at)).Store(estimate.Residual, acn, vector);
            }
        }

        TrackDiffuseness(scales, estimate.Diffuseness);
    }

    public void Reset()
    {
        _noise.Reset();
        _powers.Clear();
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ComplexVector Read(ReadOnlySpan<float> rows) =>
        new(new(rows), new(rows[(Harmonics.Count * Bins)..]));

    /// <summary>In a diffuse field the residual is all that the linear filter misses, and the share is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TrackDiffuseness(ReadOnlySpan<float> scales, AudioBuffer diffuseness)
    {
        static Lanes Smooth(Span<float> state, Lanes power)
        {
            Lanes next = (new Lanes(state) * ShareDecay) + power + new Lanes(1e-30f);
            next.CopyTo(state);
            return next;
        }

        for (int at = 0; at < Bins; at += Lanes.Count)
        {
            Lanes power = ComplexVector.Of(reference, 0, at / Lanes.Count).Power;
            Lanes diffuse = Smooth(_powers[diffuseness.Channels][at..], power / new Lanes(array.DiffuseGains, at));
            for (int degree = 0; degree < diffuseness.Channels; degree++)
            {
                var scale = new Lanes(scales[((degree * Bins) + at)..]);
                Lanes missed = Smooth(_powers[degree][at..], power * scale * scale * 2);
                Vector.Min(missed * Headroom / diffuse, Lanes.One).CopyTo(diffuseness[degree][at..]);
            }
        }
    }
}
