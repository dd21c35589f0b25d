using System.Numerics;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// Writes the <see cref="FeatureRows.SteeredPowers"/>, vᴴ·C·v / (‖v‖²·tr C) for each of the
/// <see cref="SpatialCovariances"/>.
/// </summary>
internal sealed class SteeredResponsePower(WhitenedArray array, AudioBuffer rows)
{
    private const int Directions = DirectionGrid.Count;

    /// <param name="z">The whitened microphones in this frame.</param>
    /// <param name="power">The trace of this frame's covariance.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(int vector, ReadOnlySpan<ComplexVector> z, SpatialCovariances covariances, Lanes power)
    {
        (int size, int bins) = (array.Microphones, rows.Length);
        ReadOnlySpan<ComplexVector> steering = array.Steering(vector);
        ReadOnlySpan<Lanes> inverseNorms = array.InverseNorms(vector);
        ReadOnlySpan<Lanes> fast = covariances.Unit(vector, 1), slow = covariances.Unit(vector, 2);
        Span<float> steered = rows.All[((FeatureRows.SteeredPowers.Start.Value * bins) + (vector * Lanes.Count))..];
        Lanes toUnit = Lanes.One / power, peakNow = default, peakFast = default, peakSlow = default;
        for (int direction = 0; direction < Directions; direction++)
        {
            ReadOnlySpan<ComplexVector> v = steering.Slice(direction * size, size);
            Lanes now = (Hermitian.Dot(v, z).Power * inverseNorms[direction]) + new Lanes(Silence.Power);
            (Lanes ofFast, Lanes ofSlow) = Hermitian.QuadraticForms(fast, slow, v);
            peakNow = Store(now * toUnit, steered[(direction * bins)..], peakNow);
            peakFast = Store(ofFast * inverseNorms[direction], steered[((Directions + direction) * bins)..], peakFast);
            peakSlow =
                Store(ofSlow * inverseNorms[direction], steered[(((2 * Directions) + direction) * bins)..], peakSlow);
        }

        Span<float> peaks = rows.All[((FeatureRows.Peaks.Start.Value * bins) + (vector * Lanes.Count))..];
        (peakNow + new Lanes(1e-4f)).CopyTo(peaks);
        (peakFast + new Lanes(1e-4f)).CopyTo(peaks[bins..]);
        (peakSlow + new Lanes(1e-4f)).CopyTo(peaks[(2 * bins)..]);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Store(Lanes share, Span<float> row, Lanes peak)
    {
        // Rounding, or a change of the dead microphones, could take a share out of its range.
        share = Vector.ClampNative(share, Lanes.Zero, Lanes.One);
        share.CopyTo(row);
        return Vector.MaxNative(peak, share);
    }
}
