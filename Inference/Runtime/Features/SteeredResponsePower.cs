using System.Numerics;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// Writes the <see cref="FeatureRows.Scans"/>, vᴴ·C·v / (‖v‖²·tr C) for each of the <see cref="SpatialCovariances"/>.
/// Smoothing the beams' powers equals scanning the smoothed covariances, and its cost grows only with the number of
/// microphones, not with its square.
/// </summary>
internal sealed class SteeredResponsePower(WhitenedArray array, AudioBuffer rows)
{
    private const int Directions = DirectionGrid.Count;

    private readonly (Lanes Fast, Lanes Slow)[] _powers = new (Lanes, Lanes)[array.Vectors * Directions];

    /// <param name="z">The whitened microphones in this bin, the one below and the one above, after each other.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(int vector, ReadOnlySpan<ComplexVector> z, in SpatialCovariances.Powers traces)
    {
        const float FastDecay = SpatialCovariances.FastDecay, SlowDecay = SpatialCovariances.SlowDecay;
        (int size, int bins) = (array.Microphones, rows.Length);
        ReadOnlySpan<ComplexVector> own = z[..size], below = z.Slice(size, size), above = z.Slice(2 * size, size);
        ReadOnlySpan<ComplexVector> steering = array.Steering(vector);
        ReadOnlySpan<Lanes> inverseNorms = array.InverseNorms(vector);
        Span<(Lanes Fast, Lanes Slow)> powers = _powers.AsSpan(vector * Directions, Directions);
        Span<float> scans = rows.All[((FeatureRows.Scans.Start.Value * bins) + (vector * Lanes.Count))..];
        Lanes toNow = Lanes.One / traces.Now, toFast = Lanes.One / traces.Fast, toSlow = Lanes.One / traces.Slow;
        Lanes peakNow = default, peakFast = default, peakSlow = default;
        for (int direction = 0; direction < Directions; direction++)
        {
            ReadOnlySpan<ComplexVector> v = steering.Slice(direction * size, size);
            ComplexVector beam = default, lower = default, upper = default;
            for (int row = 0; row < v.Length; row++)
            {
                ComplexVector weight = v[row];
                beam = beam.PlusConjugate(weight, own[row]);
                lower = lower.PlusConjugate(weight, below[row]);
                upper = upper.PlusConjugate(weight, above[row]);
            }

            Lanes now = (beam.Power * inverseNorms[direction]) + new Lanes(Silence.Power);
            Lanes smoothed = (now * 0.5f) + ((lower.Power + upper.Power) * inverseNorms[direction] * 0.25f);
            ref (Lanes Fast, Lanes Slow) state = ref powers[direction];
            Lanes fast = state.Fast = (state.Fast * FastDecay) + (smoothed * (1 - FastDecay));
            Lanes slow = state.Slow = (state.Slow * SlowDecay) + (now * (1 - SlowDecay));
            peakNow = Store(now * toNow, scans[(direction * bins)..], peakNow);
            peakFast = Store(fast * toFast, scans[((Directions + direction) * bins)..], peakFast);
            peakSlow = Store(slow * toSlow, scans[(((2 * Directions) + direction) * bins)..], peakSlow);
        }

        Span<float> peaks = rows.All[((FeatureRows.Peaks.Start.Value * bins) + (vector * Lanes.Count))..];
        (peakNow + new Lanes(1e-4f)).CopyTo(peaks);
        (peakFast + new Lanes(1e-4f)).CopyTo(peaks[bins..]);
        (peakSlow + new Lanes(1e-4f)).CopyTo(peaks[(2 * bins)..]);
    }

    /// <summary>Lets the past fade as in <see cref="SpatialCovariances.Fade"/>.</summary>
    public void Fade(float fast, float slow)
    {
        foreach (ref (Lanes Fast, Lanes Slow) state in _powers.AsSpan())
        {
            state = (state.Fast * fast, state.Slow * slow);
        }
    }

    public void Reset() => Array.Clear(_powers);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Store(Lanes share, Span<float> row, Lanes peak)
    {
        // Rounding, or a change of the dead microphones, could take a share past 1.
        share = Vector.MinNative(share, Lanes.One);
        share.CopyTo(row);
        return Vector.MaxNative(peak, share);
    }
}
