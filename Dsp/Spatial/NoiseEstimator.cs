using System.Numerics;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Spectral;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Dsp.Spatial;

/// <summary>
/// Estimates each microphone's own noise: wind, handling and hiss. Sound cannot differ between two capsules by more
/// than the <see cref="CoherenceBounds"/>, so any excess is a lower limit of their noise, and the whole difference is
/// an upper one. Between the two the estimate is held, which carries it through loud sound. Allocates nothing after
/// construction.
/// </summary>
internal sealed class NoiseEstimator
{
    private const int Bins = CapsuleState.NoiseBins;

    /// <summary>Waves can cancel in pressure at the rig, while the differences are still there.</summary>
    private const float Margin = 3;

    /// <summary>
    /// A held note's standing wave can keep a deep node at the rig, so the margin grows with the differences'
    /// <see cref="Steadiness"/>, up to this factor. Hum in one capsule is steady too, and still exceeds that.
    /// </summary>
    private const float SteadyMargin = 100;

    /// <summary>Capsules that are 2 dB apart differ by this share of the power, which is no noise.</summary>
    private const float Mismatch = 0.05f;

    private const float Smoothing = 0.75f, PeakDecay = 0.85f, HoldDecay = 0.97f;
    private const float Silence = 1e-30f;

    private readonly int _count;
    private readonly CoherenceBounds _bounds;
    private readonly Steadiness _steadiness;

    // Each row has one more bin at either end, for the neighbours.
    private readonly AudioBuffer _differences;
    private readonly float[] _medians = new float[Bins + 2];
    private readonly float[] _peaks = new float[Bins];

    public NoiseEstimator(CoherenceBounds bounds)
    {
        (_bounds, _count) = (bounds, bounds.Equalisers.Channels);
        _differences = new(bounds.Differences.Channels, Bins + 2);
        (Noise, _steadiness) = (new(_count, Bins), new(_count));
    }

    /// <summary>Microphones × bins, as powers of the equalised microphones.</summary>
    public AudioBuffer Noise { get; }

    /// <summary>Leaves the dead microphones out, and writes the noise ratios.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(SpectralFrame microphones, CapsuleState state)
    {
        for (int vector = 0; vector < Bins / Lanes.Count; vector++)
        {
            Accumulate(microphones, vector, state.Dead);
        }

        for (int bin = 0; bin < Bins; bin += Lanes.Count)
        {
            Estimate(bin, state);
        }
    }

    public void Reset()
    {
        _differences.Clear();
        _steadiness.Reset();
        Noise.Clear();
        Array.Clear(_medians);
        Array.Clear(_peaks);
    }

    /// <summary>A state that NaN or infinity has reached starts afresh.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Smooth(Span<float> state, Lanes value)
    {
        Lanes next = (new Lanes(state) * Smoothing) + (value * (1 - Smoothing));
        Vector.ConditionalSelect(Vector.LessThan(next, new Lanes(1e34f)), next, Lanes.Zero).CopyTo(state);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes WithNeighbours(ReadOnlySpan<float> padded) =>
        ((new Lanes(padded) + new Lanes(padded[2..])) * 0.25f) + (new Lanes(padded[1..]) * 0.5f) + new Lanes(Silence);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Accumulate(SpectralFrame microphones, int vector, MicrophoneSet dead)
    {
        Span<ComplexVector> x = stackalloc ComplexVector[_count];
        Span<Lanes> powers = stackalloc Lanes[_count];
        microphones.Read(vector, x);
        (int at, int alive) = ((vector * Lanes.Count) + 1, 0);
        for (int microphone = 0; microphone < _count; microphone++)
        {
            x[microphone] *= ComplexVector.Of(_bounds.Equalisers, microphone, vector);
            powers[alive] = x[microphone].Power;
            alive += dead.Contains(microphone) ? 0 : 1;
        }

        _steadiness.Add(vector, x, dead);
        Smooth(_medians.AsSpan(at), CoherenceBounds.Median(powers[..alive]));
        for (int first = 0, pair = 0; first < _count; first++)
        {
            for (int second = first + 1; second < _count; second++, pair++)
            {
                bool counts = !dead.Contains(first) && !dead.Contains(second);
                Smooth(_differences[pair][at..], counts ? (x[first] - x[second]).Power : default);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Estimate(int bin, CapsuleState state)
    {
        Lanes power = WithNeighbours(_medians.AsSpan(bin));
        Lanes peak = Vector.MaxNative(new Lanes(_peaks, bin) * PeakDecay, power), total = default;
        peak.CopyTo(_peaks, bin);

        // Squared, so that the little which wind has by chance leaves the margin as it is.
        Lanes steady = _steadiness[bin / Lanes.Count], unsteady = Lanes.One - (steady * steady);
        Lanes margin = new Lanes(Margin) / Vector.MaxNative(unsteady, new Lanes(1 / SteadyMargin));

        // For each microphone, over its pairs: the summed and the least difference, and the least share of excess.
        Span<(Lanes Sum, Lanes Least, Lanes Excess)> pairs = stackalloc (Lanes, Lanes, Lanes)[_count];
        pairs.Fill((default, new(float.MaxValue), Lanes.One));
        for (int first = 0, pair = 0; first < _count; first++)
        {
            for (int second = first + 1; second < _count; second++, pair++)
            {
                if (!state.Dead.Contains(first) && !state.Dead.Contains(second))
                {
                    Lanes difference = WithNeighbours(_differences[pair][bin..]);
                    Lanes allowed = (new Lanes(_bounds.Differences[pair][bin..]) * margin) + new Lanes(Mismatch);
                    Lanes excess = Lanes.One - (allowed * peak / difference);
                    Include(ref pairs[first], difference, excess);
                    Include(ref pairs[second], difference, excess);
                    total += difference;
                }
            }
        }

        // A note is not yet steady as it begins, and what was then taken for noise is let go.
        Lanes kept = Vector.MinNative(unsteady * 2, new Lanes(HoldDecay));
        int alive = _count - state.Dead.Count;
        for (int microphone = 0; microphone < _count; microphone++)
        {
            // Independent noises add in a difference, and this solves nᵢ + nⱼ = Dᵢⱼ by least squares.
            (Lanes sum, Lanes least, Lanes excess) = pairs[microphone];
            Lanes own = alive > 2 ? (sum - (total / (alive - 1f))) / (alive - 2f) : sum * 0.5f;
            Span<float> held = Noise[microphone][bin..];
            Lanes lower = Vector.MaxNative(own, Lanes.Zero) * Vector.MaxNative(excess, Lanes.Zero);
            Lanes noise = Vector.MinNative(Vector.MaxNative(new Lanes(held) * kept, lower), least);
            noise = Vector.ConditionalSelect(Vector.GreaterThan(noise, new Lanes(10 * Silence)), noise, Lanes.Zero);
            noise = state.Dead.Contains(microphone) ? default : noise;
            noise.CopyTo(held);

            // Far below any rig's loading, a ratio is dropped, so that calm sound passes untouched.
            Lanes ratio = Vector.MinNative(noise / power, new Lanes(1e3f))
                / ComplexVector.Of(_bounds.Equalisers, microphone, bin / Lanes.Count).Power;
            Vector.ConditionalSelect(Vector.GreaterThan(ratio, new Lanes(1e-5f)), ratio, Lanes.Zero)
                .CopyTo(state.NoiseRatios[microphone][bin..]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Include(ref (Lanes Sum, Lanes Least, Lanes Excess) pairs, Lanes difference, Lanes excess) =>
        pairs = (pairs.Sum + difference, Vector.MinNative(pairs.Least, difference),
            Vector.MinNative(pairs.Excess, excess));
}
