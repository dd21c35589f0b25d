using System.Numerics;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Features;

/// <summary>
/// Turns microphone frames into the network's input (<see cref="FeatureRows"/>), which ignores level and absolute
/// phase. Training and the live encoder share it. Allocates nothing after construction.
/// </summary>
internal sealed class FeatureExtractor
{
    private const int Size = Hermitian.Size;
    private const int Packed = Hermitian.Packed;
    private const float FastDecay = 0.6f;
    private const float SlowDecay = 0.95f;

    /// <summary>The tracked noise floor may rise by 5 dB a second.</summary>
    private const float FloorRise = 1.02f;

    /// <summary>
    /// A power far below any signal. It makes silence look diffuse, and keeps the state normal numbers.
    /// </summary>
    private const float Quiet = 1e-24f;

    private readonly int[] indices;
    private readonly MatrixEncoder whitening;
    private readonly MatrixEncoder decoder;
    private readonly MatrixEncoder gashp;
    private readonly SpectralFrame gathered;
    private readonly SpectralFrame[] whitened;
    private readonly SpectralFrame linear;
    private readonly SpectralFrame modes;

    // For each vector of bins: the fast and slow covariance, the last power and the floor.
    private readonly Lanes[][] states;
    private int row;
    private int first;

    public FeatureExtractor(NetworkBins bins, IReadOnlyList<BinPhysics> physics, double loading)
    {
        indices = [.. bins.Indices];
        whitening = new([.. physics.Select(bin => bin.Whitening)]);
        decoder = new([.. physics.Select(bin => bin.Decoder)]);
        gashp = new([.. physics.Select(bin => Gashp.Projection(bin.Filter.Steering))]);
        gathered = new(Size, indices.Length);
        whitened = [new(Size, indices.Length), new(Size, indices.Length), new(Size, indices.Length)];
        (linear, modes) = (new(Harmonics.Count, indices.Length), new(Harmonics.Count, indices.Length));
        states = [.. Enumerable.Range(0, indices.Length / Lanes.Count).Select(_ => new Lanes[(2 * Packed) + 2])];
        Reference = new(1, indices.Length);
        Rows = new(FeatureRows.Count, indices.Length);
        FixedFeatures.Write(bins, physics, loading, Rows);
    }

    /// <summary>Rows × bins.</summary>
    public AudioBuffer Rows { get; }

    /// <summary>
    /// The length and phase that were divided out of each bin. The network's results are multiplied by it.
    /// </summary>
    public SpectralFrame Reference { get; }

    public void Process(SpectralFrame microphones)
    {
        // The neighbouring bins pass through this bin's whitening, so that their covariances can be added to its own.
        for (int side = 0; side < whitened.Length; side++)
        {
            Gather(microphones, side switch { 0 => -1, 1 => 1, _ => 0 });
            whitening.Process(gathered, whitened[side]);
        }

        decoder.Process(whitened[2], linear);
        gashp.Process(gathered, modes);
        for (int vector = 0; vector < states.Length; vector++)
        {
            Describe(vector);
        }
    }

    public void Reset()
    {
        foreach (Lanes[] state in states)
        {
            Array.Clear(state);
        }
    }

    private static Lanes Power(SpectralFrame frame, Range channels, int vector)
    {
        Lanes sum = new(Quiet);
        (int start, int count) = channels.GetOffsetAndLength(frame.Channels);
        for (int channel = start; channel < start + count; channel++)
        {
            sum += ComplexVector.Of(frame, channel, vector).Power;
        }

        return sum;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void AddOuter(SpectralFrame frame, int vector, float weight, Span<Lanes> packed)
    {
        Span<ComplexVector> z = stackalloc ComplexVector[Size];
        for (int channel = 0; channel < Size; channel++)
        {
            z[channel] = ComplexVector.Of(frame, channel, vector);
        }

        Hermitian.AddOuter(z, new Lanes(weight), packed);
    }

    /// <summary>Returns the trace.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static Lanes Normalise(ReadOnlySpan<Lanes> packed, Span<Lanes> result)
    {
        Lanes trace = Hermitian.Trace(packed), scale = Lanes.One / trace;
        for (int index = 0; index < Packed; index++)
        {
            result[index] = packed[index] * scale;
        }

        return trace;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Gather(SpectralFrame microphones, int shift)
    {
        for (int channel = 0; channel < Size; channel++)
        {
            Span<float> real = gathered.Real(channel), imaginary = gathered.Imaginary(channel);
            ReadOnlySpan<float> fromReal = microphones.Real(channel), fromImaginary = microphones.Imaginary(channel);
            for (int at = 0; at < indices.Length; at++)
            {
                int bin = Math.Min(indices[at] + shift, NetworkBins.Count);
                (real[at], imaginary[at]) = (fromReal[bin], fromImaginary[bin]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Describe(int vector)
    {
        Span<Lanes> state = states[vector], fastSum = state[..Packed], slowSum = state[Packed..(2 * Packed)];
        Span<Lanes> units = stackalloc Lanes[3 * Packed], sides = stackalloc Lanes[Packed];
        Span<Lanes> now = units[..Packed], fast = units[Packed..(2 * Packed)], slow = units[(2 * Packed)..];
        now.Fill(new Lanes(Quiet * 1e-6f));
        now[..Size].Fill(new Lanes(Quiet));
        AddOuter(whitened[2], vector, 1, now);
        AddOuter(whitened[0], vector, 0.5f, sides);
        AddOuter(whitened[1], vector, 0.5f, sides);

        Lanes fastBefore = Hermitian.Trace(fastSum) + new Lanes(Quiet), slowBefore = Hermitian.Trace(slowSum);
        Lanes power = Hermitian.Trace(now), continuity = default;
        for (int index = 0; index < Packed; index++)
        {
            continuity += now[index] / power * fastSum[index];
            Lanes smoothed = (now[index] + sides[index]) * 0.5f;
            fastSum[index] = (fastSum[index] * FastDecay) + (smoothed * (1 - FastDecay));
            slowSum[index] = (slowSum[index] * SlowDecay) + (now[index] * (1 - SlowDecay));
        }

        Normalise(now, now);
        Lanes fastPower = Normalise(fastSum, fast), slowPower = Normalise(slowSum, slow);

        // A floor of zero is the state before the first frame. One 90 dB down is left from digital silence.
        ref Lanes lastPower = ref state[^2], floor = ref state[^1];
        floor = Vector.ConditionalSelect(
            Vector.LessThan(floor, fastPower * 1e-9f), fastPower, Vector.Min(floor * FloorRise, fastPower));

        (row, first) = (0, vector * Lanes.Count);
        ComplexVector w = ComplexVector.Of(linear, 0, vector);
        w = new(w.Real + new Lanes(1e-18f), w.Imaginary);
        ComplexVector phase = w * (Lanes.One / Vector.SquareRoot(Vector.Max(w.Power, new Lanes(1e-36f))));
        (phase * Vector.SquareRoot(Vector.Max(Lanes.Zero, power - new Lanes(Size * Quiet * 1.001f))))
            .Store(Reference, 0, vector);
        WriteSpectra(whitened[2], vector, phase.Conjugate * (Lanes.One / Vector.SquareRoot(power)));
        foreach (Lanes value in units)
        {
            Write(value);
        }

        WriteSpectra(modes, vector, phase.Conjugate * (Lanes.One / Vector.SquareRoot(Power(gathered, .., vector))));
        for (int index = 0; index < 3 * Size; index++)
        {
            Write((Vector.Log(units[(index / Size * Packed) + (index % Size)] + new Lanes(1e-6f)) * 0.25f)
                + new Lanes(0.5f));
        }

        WriteLikeness(Hermitian.TraceOfProduct(fast, fast));
        WriteLikeness(Hermitian.TraceOfProduct(slow, slow));
        WriteLikeness(Hermitian.TraceOfProduct(now, fast));
        WriteLikeness(Hermitian.TraceOfProduct(now, slow));
        WriteLikeness(Hermitian.TraceOfProduct(fast, slow));
        WriteLikeness(continuity / fastBefore);
        WriteRatio(power, lastPower);
        WriteRatio(power, fastBefore);
        WriteRatio(power, slowBefore);
        WriteRatio(power, Hermitian.Trace(sides));
        WriteRatio(fastPower, slowPower);
        WriteRatio(fastPower, floor * 30);
        for (int degree = 0; degree <= Harmonics.MaxDegree; degree++)
        {
            WriteRatio(Power(linear, Harmonics.ChannelsOf(degree), vector) * 5, power);
        }

        lastPower = power;
    }

    private void WriteSpectra(SpectralFrame frame, int vector, ComplexVector scale)
    {
        for (int channel = 0; channel < frame.Channels; channel++)
        {
            ComplexVector value = ComplexVector.Of(frame, channel, vector) * scale;
            value.Real.CopyTo(Rows[row + channel][first..]);
            value.Imaginary.CopyTo(Rows[row + frame.Channels + channel][first..]);
        }

        row += 2 * frame.Channels;
    }

    /// <summary>A value from 0 to 1, stretched near 1, where a single wave dominates.</summary>
    private void WriteLikeness(Lanes likeness) =>
        Write((Vector.Log(new Lanes(1.01f) - likeness) * -0.7f) - new Lanes(0.7f));

    /// <summary>A ratio of powers, on a scale of 11 dB and within ±40 dB.</summary>
    private void WriteRatio(Lanes power, Lanes other) =>
        Write(Vector.Log(Vector.Clamp(power / (other + new Lanes(Quiet)), new Lanes(1e-4f), new Lanes(1e4f))) * 0.4f);

    private void Write(Lanes value) => value.CopyTo(Rows[row++][first..]);
}
