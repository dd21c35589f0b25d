using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Features;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Echoes;

/// <summary>A plane wave that reaches the origin some time after the direct sound.</summary>
internal readonly record struct Wave(Direction Direction, double DelaySamples = 0);

/// <summary>
/// How a rig hears a plane wave from any direction, in every bin of one size of FFT. Unlike <see cref="Steering"/> it
/// allocates nothing after construction.
/// </summary>
internal sealed class WaveModel
{
    public const int Microphones = Hermitian.Size;

    /// <summary>A wave's response has the microphones, and then the pressure at the origin.</summary>
    public const int Points = Microphones + 1;

    /// <summary>A sphere's scattering is tabled at this many steps from its lit pole to its dark one.</summary>
    private const int AngleSteps = 64;

    /// <summary>The metric is solved at this many steps over frequency, and interpolated.</summary>
    private const int MetricSteps = 128;

    /// <summary>A lighter loading would take a rig's small errors, and a ray's on a sphere, for echoes.</summary>
    private const double LeastLoading = 0.04;

    /// <summary>About how much louder a sphere's lit pole is than its equator, and its dark pole quieter.</summary>
    private const float Shade = 0.25f;

    // Lengths are in the samples that sound takes to cover them.
    private readonly Position[] _places;
    private readonly double _radius;
    private readonly int _size;
    private readonly Lanes[] _metric;
    private readonly ComplexVector[]? _scattering;

    public WaveModel(Rig rig, double sampleRate, int fftSize)
    {
        double samplesPerMetre = sampleRate / RadialResponse.SpeedOfSoundMetresPerSecond;
        (_size, Vectors) = (fftSize, fftSize / 2 / Lanes.Count);
        _radius = rig.MeanRadiusMetres * samplesPerMetre;
        _places = [.. rig.Microphones.Select(place =>
            rig.Boundary == Boundary.Rigid ? Direction.Towards(place).At(_radius) : place * samplesPerMetre)];
        _metric = TableMetric(rig, sampleRate);
        _scattering = rig.Boundary == Boundary.Rigid ? TableScattering() : null;
    }

    /// <summary>How many vectors hold the bins from 0 Hz to just below half the rate.</summary>
    public int Vectors { get; }

    /// <summary>
    /// M = (Γ + λI)⁻¹ for the diffuse covariance Γ, packed. Measured by xᴴ·M·x, a reverberant tail is white, and waves
    /// differ even where the rig is small.
    /// </summary>
    public ReadOnlySpan<Lanes> Metric(int vector) => _metric.AsSpan(vector * Hermitian.Packed, Hermitian.Packed);

    /// <summary>A delay's factors in the first vector of bins, and the turn from each vector to the next.</summary>
    /// <param name="periods">The delay over the size of the FFT.</param>
    public static (ComplexVector First, (float Cos, float Sin) Turn) Delay(double periods)
    {
        (Lanes sin, Lanes cos) = Vector.SinCos(Lanes.Indices * (float)(-Math.Tau * periods));
        (double turnSin, double turnCos) = double.SinCosPi(-2 * periods * Lanes.Count);
        return (new(cos, sin), ((float)turnCos, (float)turnSin));
    }

    /// <summary>A microphone's response without its dependence on frequency, as a ray would give it.</summary>
    public (double DelaySamples, float Gain) Ray(int microphone, Direction source) => _scattering is null
        ? (-_places[microphone].Dot(source.At(1)), 1)
        : (RoundSphere(Cosine(microphone, source)), 1 + (Shade * (float)Cosine(microphone, source)));

    /// <param name="response">Vectors × <see cref="Points"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Respond(Wave wave, Span<ComplexVector> response)
    {
        Span<ComplexVector> phasors = stackalloc ComplexVector[Points];
        Span<(float, float)> turns = stackalloc (float, float)[Points];
        for (int point = 0; point < Points; point++)
        {
            double delay = wave.DelaySamples + (point < Microphones ? Ray(point, wave.Direction).DelaySamples : 0);
            (phasors[point], turns[point]) = Delay(delay / _size);
        }

        for (int at = 0; at < Vectors * Points;)
        {
            for (int point = 0; point < Points; point++)
            {
                response[at++] = phasors[point];
                phasors[point] *= turns[point];
            }
        }

        for (int microphone = 0; _scattering is not null && microphone < Microphones; microphone++)
        {
            double step = double.AcosPi(Cosine(microphone, wave.Direction)) * AngleSteps;
            int below = Math.Min((int)step, AngleSteps - 1);
            ReadOnlySpan<ComplexVector> rows = _scattering.AsSpan(below * Vectors, 2 * Vectors);
            float share = (float)(step - below);
            for (int vector = 0; vector < Vectors; vector++)
            {
                response[(vector * Points) + microphone] *=
                    rows[vector] + ((rows[Vectors + vector] - rows[vector]) * share);
            }
        }
    }

    private double Cosine(int microphone, Direction source) =>
        Math.Clamp(_places[microphone].Dot(source.At(1)) / _radius, -1, 1);

    /// <summary>A ray's delay: straight to the lit side of the sphere, and creeping round to the dark one.</summary>
    private double RoundSphere(double cosine) => -_radius * (cosine >= 0 ? cosine : Math.Asin(cosine));

    private Lanes[] TableMetric(Rig rig, double sampleRate)
    {
        double loading = Math.Max(rig.Loading, LeastLoading);
        float[][] steps = [.. Enumerable.Range(0, MetricSteps + 1).Select(step => Hermitian.Pack(
            (new Steering(rig, sampleRate / 2 * step / MetricSteps).DiffuseCovariance()
                + Matrix<Complex>.Build.DenseDiagonal(Microphones, loading)).Inverse()))];
        var metric = new Lanes[Vectors * Hermitian.Packed];
        Span<float> values = MemoryMarshal.Cast<Lanes, float>(metric.AsSpan());
        for (int bin = 0; bin < _size / 2; bin++)
        {
            float step = 2f * bin * MetricSteps / _size;
            (int vector, int lane) = Math.DivRem(bin, Lanes.Count);
            for (int index = 0; index < Hermitian.Packed; index++)
            {
                values[(((vector * Hermitian.Packed) + index) * Lanes.Count) + lane] =
                    float.Lerp(steps[(int)step][index], steps[(int)step + 1][index], step % 1);
            }
        }

        return metric;
    }

    /// <summary>The sphere's response with the ray's delay taken out, which leaves it smooth.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private ComplexVector[] TableScattering()
    {
        var table = new SpectralFrame(AngleSteps + 1, _size / 2);
        for (int bin = 0; bin < table.Bins; bin++)
        {
            double radiansPerSample = Math.Tau * bin / _size;
            Complex[] terms = RadialResponse.Rigid(radiansPerSample * _radius);
            for (int step = 0; step <= AngleSteps; step++)
            {
                double cosine = double.CosPi((double)step / AngleSteps);
                table[step, bin] = RadialResponse.SumOverDegrees(terms, cosine)
                    * Complex.FromPolarCoordinates(1, radiansPerSample * RoundSphere(cosine));
            }
        }

        return [.. Enumerable.Range(0, table.Channels * Vectors)
            .Select(index => ComplexVector.Of(table, index / Vectors, index % Vectors))];
    }
}
