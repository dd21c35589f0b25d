using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Estimation;

/// <summary>
/// The least-error estimate of the harmonics in a field of plane waves v with powers p, the echo tracker's predictions
/// ẑ with powers q, a unit diffuse field, and noise in each microphone u:
/// Σ = I + Σ p·v·vᴴ + Σ q·ẑ·ẑᴴ + Σ n·u·uᴴ, w = Σ⁻¹·z, and a = Σ y·p·vᴴ·w + Σ â·q·ẑᴴ·w + W·w. The noise n is what was
/// measured, less what the network finds missing of the rig's loading. With p = q = n = 0 it is the linear filter, so
/// phase, level and geometry are right by construction. Allocates nothing after construction.
/// </summary>
internal sealed class WienerFilter(WhitenedArray array)
{
    /// <summary>
    /// Noise is held below this multiple of the sound, since single precision could not solve with more.
    /// </summary>
    public const float LoudestNoise = 300;

    private const int Directions = DirectionGrid.Count, Maps = SceneRows.Maps, Bins = NetworkBins.Count;

    private readonly int _size = array.Microphones;
    private readonly SpectralFrame _solved = new(array.Microphones, Bins);
    private readonly SpectralFrame _ofWaves = new(Harmonics.Count, Bins);
    private readonly Lanes[] _powers = new Lanes[Directions];
    private readonly ComplexVector[] _signals = new ComplexVector[Directions];

    // Directions × maps.
    private readonly (float Logit, float Share)[] _maps = new (float, float)[Directions * Maps];

    /// <param name="scene"><see cref="SceneRows"/> × bins.</param>
    /// <param name="mean">Receives the estimate, in the observation's frame of reference.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Process(Observation observation, ReadOnlySpan<float> scene, SpectralFrame mean)
    {
        ReadMaps(scene[(SceneRows.Logits.Start.Value * Bins)..]);
        Span<Lanes> heads = stackalloc Lanes[SceneRows.Noise.End.Value], covariance = stackalloc Lanes[_size * _size];
        Span<ComplexVector> w = stackalloc ComplexVector[_size], estimate = stackalloc ComplexVector[Harmonics.Count];
        Span<ComplexVector> echoes = stackalloc ComplexVector[observation.EchoSpectra.Channels];
        Span<ComplexVector> predicted = stackalloc ComplexVector[Harmonics.Count];
        for (int vector = 0; vector < array.Vectors; vector++)
        {
            for (int row = 0; row < heads.Length; row++)
            {
                heads[row] = new(scene[((row * Bins) + (vector * Lanes.Count))..]);
            }

            SpreadPower(
                observation.Rows.All[((FeatureRows.Scans.Start.Value * Bins) + (vector * Lanes.Count))..], heads);
            SumWaves(array.Steering(vector), covariance);
            observation.EchoSpectra.Read(vector, echoes);
            for (int source = 0; source < EchoTracker.Sources; source++)
            {
                Hermitian.AddOuter(echoes.Slice(source * _size, _size), heads[SceneRows.Sources][source], covariance);
            }

            AddDiffuseFieldAndNoise(observation, vector, heads[SceneRows.Noise.Start], covariance);
            observation.Spectra.Read(vector, w);
            Hermitian.Factorise(covariance, _size);
            Hermitian.Solve(covariance, w);
            _solved.Write(vector, w);

            PanWaves(array.Steering(vector), w, estimate);
            for (int source = 0; source < EchoTracker.Sources; source++)
            {
                ComplexVector signal =
                    Hermitian.Dot(echoes.Slice(source * _size, _size), w) * heads[SceneRows.Sources][source];
                observation.EchoHarmonics.Read(vector, predicted, source * Harmonics.Count);
                for (int acn = 0; acn < estimate.Length; acn++)
                {
                    estimate[acn] = estimate[acn].Plus(predicted[acn], signal);
                }
            }

            _ofWaves.Write(vector, estimate);
        }

        array.Decoder.Process(_solved, mean);
        TensorPrimitives.Add(mean.All, _ofWaves.All, mean.All);
    }

    /// <summary>eˣ for x ≤ 0, to a part in 10⁵, at a third of the cost of the exact function.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static Lanes Exp(Lanes x)
    {
        Lanes octaves = Vector.MaxNative(x * 1.44269504f, new Lanes(-100)), whole = Vector.Floor(octaves);
        Lanes part = octaves - whole, power = Vector.MultiplyAddEstimate(new(0.01353417f), part, new(0.05201146f));
        power = Vector.MultiplyAddEstimate(power, part, new(0.24144275f));
        power = Vector.MultiplyAddEstimate(power, part, new(0.69300383f));
        power = Vector.MultiplyAddEstimate(power, part, new(1.0000026f));
        return Vector.AsVectorSingle(Vector.AsVectorInt32(power) + (Vector.ConvertToInt32Native(whole) << 23));
    }

    private void ReadMaps(ReadOnlySpan<float> logits)
    {
        Span<float> shares = stackalloc float[Directions];
        for (int map = 0; map < Maps; map++)
        {
            ReadOnlySpan<float> own = logits.Slice(map * Directions, Directions);
            TensorPrimitives.Subtract(own, TensorPrimitives.Max(own), shares);
            TensorPrimitives.SoftMax(shares, shares);
            for (int direction = 0; direction < Directions; direction++)
            {
                _maps[(direction * Maps) + map] = (own[direction], shares[direction]);
            }
        }
    }

    /// <summary>Leaves p: the bin's own waves, placed by its scans and the maps, plus the maps for all else.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadPower(ReadOnlySpan<float> scans, ReadOnlySpan<Lanes> heads)
    {
        ReadOnlySpan<Lanes> mapWeights = heads[SceneRows.MapWeights], strengths = heads[SceneRows.Strengths][1..];
        (Lanes now, Lanes fast, Lanes slow) = (heads[0], heads[1], heads[2]);
        (Lanes highest, Lanes total) = (new(float.MinValue), default);
        Span<Lanes> powers = _powers;
        for (int direction = 0; direction < powers.Length; direction++)
        {
            Lanes logit = (now * new Lanes(scans[(direction * Bins)..]))
                + (fast * new Lanes(scans[((Directions + direction) * Bins)..]))
                + (slow * new Lanes(scans[(((2 * Directions) + direction) * Bins)..]));
            ReadOnlySpan<(float Logit, float Share)> maps = _maps.AsSpan(direction * Maps, Maps);
            for (int map = 0; map < maps.Length; map++)
            {
                logit = Vector.MultiplyAddEstimate(mapWeights[map], new(maps[map].Logit), logit);
            }

            highest = Vector.MaxNative(highest, powers[direction] = logit);
        }

        foreach (ref Lanes power in powers)
        {
            total += power = Exp(power - highest);
        }

        Lanes scale = heads[SceneRows.Strengths.Start] / total;
        for (int direction = 0; direction < powers.Length; direction++)
        {
            Lanes power = powers[direction] * scale;
            ReadOnlySpan<(float Logit, float Share)> maps = _maps.AsSpan(direction * Maps, Maps);
            for (int map = 0; map < maps.Length; map++)
            {
                power = Vector.MultiplyAddEstimate(strengths[map], new(maps[map].Share), power);
            }

            powers[direction] = power;
        }
    }

    /// <summary>
    /// Σ p·v·vᴴ, one element at a time so that its sums stay in registers, over a few directions at a time so that they
    /// stay in the first-level cache.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SumWaves(ReadOnlySpan<ComplexVector> steering, Span<Lanes> covariance)
    {
        const int Run = 16;
        int size = _size;
        Span<ComplexVector> scaled = stackalloc ComplexVector[Run * size];
        covariance.Clear();
        for (int first = 0; first < Directions; first += Run)
        {
            for (int direction = 0; direction < Run; direction++)
            {
                Lanes amplitude = Vector.SquareRoot(_powers[first + direction]);
                ReadOnlySpan<ComplexVector> v = steering.Slice((first + direction) * size, size);
                for (int row = 0; row < v.Length; row++)
                {
                    scaled[(row * Run) + direction] = v[row] * amplitude;
                }
            }

            for (int row = 0, index = size; row < size; row++)
            {
                ReadOnlySpan<ComplexVector> left = scaled.Slice(row * Run, Run);
                covariance[row] += Hermitian.Power(left);
                for (int column = row + 1; column < size; column++)
                {
                    ReadOnlySpan<ComplexVector> right = scaled.Slice(column * Run, Run);
                    Lanes a = default, b = default, c = default, d = default;
                    for (int at = 0; at < Run; at++)
                    {
                        a = Vector.MultiplyAddEstimate(left[at].Real, right[at].Real, a);
                        b = Vector.MultiplyAddEstimate(left[at].Imaginary, right[at].Imaginary, b);
                        c = Vector.MultiplyAddEstimate(left[at].Imaginary, right[at].Real, c);
                        d = Vector.MultiplyAddEstimate(left[at].Real, right[at].Imaginary, d);
                    }

                    covariance[index++] += (a + b) * MathF.Sqrt(2);
                    covariance[index++] += (c - d) * MathF.Sqrt(2);
                }
            }
        }
    }

    /// <summary>
    /// The measured noise is relative to all the sound, whose power here is the trace over a diffuse one's.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void AddDiffuseFieldAndNoise(Observation observation, int vector, Lanes noiseShare, Span<Lanes> covariance)
    {
        Lanes diffuse = new(array.DiffuseGains, vector * Lanes.Count);
        Lanes missing = (Lanes.One - noiseShare) * array.Loading;
        Lanes sound = Lanes.One + (Hermitian.Trace(covariance, _size) / (diffuse + new Lanes(1e-3f)));
        for (int microphone = 0; microphone < _size; microphone++)
        {
            ReadOnlySpan<ComplexVector> column = array.Column(vector, microphone);
            Lanes measured = Vector.MinNative(
                new Lanes(observation.NoiseRatios[microphone][(vector * Lanes.Count)..]),
                new Lanes(LoudestNoise) / (Hermitian.Power(column) + Lanes.One));
            Hermitian.AddOuter(column, (measured * sound) - missing, covariance);
            covariance[microphone] += Lanes.One;
        }
    }

    /// <summary>Σ y·p·vᴴ·w.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PanWaves(
        ReadOnlySpan<ComplexVector> steering, ReadOnlySpan<ComplexVector> w, Span<ComplexVector> estimate)
    {
        Span<ComplexVector> signals = _signals;
        for (int direction = 0; direction < signals.Length; direction++)
        {
            signals[direction] = Hermitian.Dot(steering.Slice(direction * w.Length, w.Length), w) * _powers[direction];
        }

        // Three harmonics at a time keep enough sums in flight.
        for (int acn = 0; acn < estimate.Length; acn += 3)
        {
            ComplexVector first = default, second = default, third = default;
            ref float gains = ref DirectionGrid.HarmonicGains[acn];
            foreach (ref readonly ComplexVector signal in signals)
            {
                first = first.Plus(signal, new Lanes(gains));
                second = second.Plus(signal, new Lanes(Unsafe.Add(ref gains, 1)));
                third = third.Plus(signal, new Lanes(Unsafe.Add(ref gains, 2)));
                gains = ref Unsafe.Add(ref gains, Harmonics.Count);
            }

            (estimate[acn], estimate[acn + 1], estimate[acn + 2]) = (first, second, third);
        }
    }
}
