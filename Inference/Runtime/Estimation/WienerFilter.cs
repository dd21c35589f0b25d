using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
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
/// Σ = I + Σ p·v·vᴴ + Σ q·ẑ·ẑᴴ + Σ n·u·uᴴ, and a = (Σ y·p·vᴴ + Σ â·q·ẑᴴ + W)·Σ⁻¹·z. The noise n is what was
/// measured, less what the network finds missing of the rig's loading. With p = q = n = 0 it is the linear filter W, so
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
    private readonly float[] _gains = DirectionGrid.HarmonicGains(array.Channels);
    private readonly Lanes[] _powers = new Lanes[Directions];
    private readonly ComplexVector[] _waves = new ComplexVector[Directions];

    // Directions × maps.
    private readonly (float Logit, float Share)[] _maps = new (float, float)[Directions * Maps];

    /// <param name="scene"><see cref="SceneRows"/> × bins.</param>
    public void Process(Observation observation, ReadOnlySpan<float> scene, FrameEstimate estimate)
    {
        ReadMaps(scene[(SceneRows.Logits.Start.Value * Bins)..]);
        Span<Lanes> heads = stackalloc Lanes[SceneRows.Noise.End.Value], covariance = stackalloc Lanes[_size * _size];
        Span<ComplexVector> z = stackalloc ComplexVector[_size], mean = stackalloc ComplexVector[array.Channels];
        Span<ComplexVector> echoes = stackalloc ComplexVector[observation.EchoSpectra.Channels];
        Span<ComplexVector> predicted = stackalloc ComplexVector[observation.EchoHarmonics.Channels];
        for (int vector = 0; vector < array.Vectors; vector++)
        {
            for (int row = 0; row < heads.Length; row++)
            {
                heads[row] = new(scene[((row * Bins) + (vector * Lanes.Count))..]);
            }

            int first = (FeatureRows.SteeredPowers.Start.Value * Bins) + (vector * Lanes.Count);
            SpreadPower(observation.Rows.All[first..], heads);
            SumWaves(array.Steering(vector), covariance);
            observation.EchoSpectra.Read(vector, echoes);
            for (int source = 0; source < EchoTracker.Sources; source++)
            {
                Hermitian.AddOuter(echoes.Slice(source * _size, _size), heads[SceneRows.Sources][source], covariance);
            }

            AddDiffuseFieldAndNoise(observation, vector, heads[SceneRows.Noise.Start], covariance);
            Hermitian.Factorise(covariance, _size);

            Span<ComplexVector> filter = estimate.Filter(vector);
            PanWaves(array.Steering(vector), array.Linear(vector), filter);
            observation.EchoHarmonics.Read(vector, predicted);
            observation.Spectra.Read(vector, z);
            for (int acn = 0; acn < array.Channels; acn++)
            {
                Span<ComplexVector> row = filter.Slice(acn * _size, _size);
                for (int source = 0; source < EchoTracker.Sources; source++)
                {
                    ComplexVector gain = predicted[(source * array.Channels) + acn] * heads[SceneRows.Sources][source];
                    for (int at = 0; at < row.Length; at++)
                    {
                        row[at] = row[at].PlusConjugate(gain, echoes[(source * _size) + at]);
                    }
                }

                Hermitian.Solve(covariance, row);
                mean[acn] = Hermitian.Dot(row, z);
            }

            estimate.Mean.Write(vector, mean[..Harmonics.ModelCount]);
            Hermitian.Solve(covariance, z);
            ShareOut(observation, vector, echoes, heads[SceneRows.Sources], z, estimate.EchoShares);
        }
    }

    /// <summary>Writes the power of each source's part of z, which is ẑ·q·ẑᴴ·Σ⁻¹·z, and of what they leave.</summary>
    private static void ShareOut(
        Observation observation, int vector, ReadOnlySpan<ComplexVector> echoes, ReadOnlySpan<Lanes> powers,
        ReadOnlySpan<ComplexVector> solved, AudioBuffer shares)
    {
        Span<ComplexVector> rest = stackalloc ComplexVector[solved.Length];
        Span<Lanes> parts = stackalloc Lanes[EchoTracker.Sources];
        observation.Spectra.Read(vector, rest);
        for (int source = 0; source < parts.Length; source++)
        {
            ReadOnlySpan<ComplexVector> echo = echoes.Slice(source * rest.Length, rest.Length);
            ComplexVector signal = Hermitian.Dot(echo, solved) * -powers[source];
            parts[source] = signal.Power * Hermitian.Power(echo);
            for (int at = 0; at < rest.Length; at++)
            {
                rest[at] = rest[at].Plus(echo[at], signal);
            }
        }

        (Vector<int> inOrder, int first) = (observation.EchoesInOrder[vector], vector * Lanes.Count);
        Vector.ConditionalSelect(inOrder, parts[0], parts[1]).CopyTo(shares[0][first..]);
        Vector.ConditionalSelect(inOrder, parts[1], parts[0]).CopyTo(shares[1][first..]);
        Hermitian.Power(rest).CopyTo(shares[2][first..]);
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

    /// <summary>
    /// Keeps each map's logits and their softmax. That of <see cref="TensorPrimitives"/> takes several times as long
    /// as this one, which has the cheaper <see cref="Exp"/> of <see cref="SpreadPower"/>.
    /// </summary>
    private void ReadMaps(ReadOnlySpan<float> logits)
    {
        Span<float> shares = stackalloc float[Directions];
        for (int map = 0; map < Maps; map++)
        {
            ReadOnlySpan<float> own = logits.Slice(map * Directions, Directions);
            (Lanes highest, Lanes total) = (new(TensorPrimitives.Max(own)), default);
            for (int at = 0; at < Directions; at += Lanes.Count)
            {
                Lanes power = Exp(new Lanes(own[at..]) - highest);
                power.CopyTo(shares[at..]);
                total += power;
            }

            float scale = 1 / Vector.Sum(total);
            for (int direction = 0; direction < Directions; direction++)
            {
                _maps[(direction * Maps) + map] = (own[direction], shares[direction] * scale);
            }
        }
    }

    /// <summary>
    /// Leaves p: the bin's own waves, placed by its steered powers and the maps, plus the maps for all else.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void SpreadPower(ReadOnlySpan<float> steered, ReadOnlySpan<Lanes> heads)
    {
        ReadOnlySpan<Lanes> mapWeights = heads[SceneRows.MapWeights], strengths = heads[SceneRows.Strengths][1..];
        (Lanes now, Lanes fast, Lanes slow) = (heads[0], heads[1], heads[2]);
        (Lanes highest, Lanes total) = (new(float.MinValue), default);
        Span<Lanes> powers = _powers;
        for (int direction = 0; direction < powers.Length; direction++)
        {
            Lanes logit = (now * new Lanes(steered[(direction * Bins)..]))
                + (fast * new Lanes(steered[((Directions + direction) * Bins)..]))
                + (slow * new Lanes(steered[(((2 * Directions) + direction) * Bins)..]));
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

    /// <summary>Writes W + Σ y·p·v, as harmonics × microphones.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void PanWaves(
        ReadOnlySpan<ComplexVector> steering, ReadOnlySpan<ComplexVector> linear, Span<ComplexVector> rows)
    {
        Span<ComplexVector> waves = _waves;
        for (int microphone = 0; microphone < _size; microphone++)
        {
            for (int direction = 0; direction < waves.Length; direction++)
            {
                waves[direction] = steering[(direction * _size) + microphone] * _powers[direction];
            }

            // Three harmonics at a time keep enough sums in flight. Of sixteen, the last three overlap those before.
            for (int next = 0, channels = array.Channels; next < channels; next += 3)
            {
                int acn = Math.Min(next, channels - 3);
                ComplexVector first = default, second = default, third = default;
                ref float gains = ref _gains[acn];
                foreach (ref readonly ComplexVector wave in waves)
                {
                    first = first.Plus(wave, new Lanes(gains));
                    second = second.Plus(wave, new Lanes(Unsafe.Add(ref gains, 1)));
                    third = third.Plus(wave, new Lanes(Unsafe.Add(ref gains, 2)));
                    gains = ref Unsafe.Add(ref gains, channels);
                }

                (int at, int size) = ((acn * _size) + microphone, _size);
                (rows[at], rows[at + size], rows[at + (2 * size)]) =
                    (linear[at] + first, linear[at + size] + second, linear[at + (2 * size)] + third);
            }
        }
    }
}
