using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spatial;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Echoes;

/// <summary>A plane wave that reaches the origin some time after the direct sound.</summary>
internal readonly record struct Wave(Direction Direction, double DelaySamples = 0);

/// <summary>
/// A rig's <see cref="IArrayResponse"/> in every bin of one size of FFT, tabled so that a wave from any direction costs
/// little and allocates nothing.
/// </summary>
internal sealed class WaveModel
{
    /// <summary>The metric is solved at this many steps over frequency, and interpolated.</summary>
    private const int MetricSteps = 128;

    /// <summary>A lighter loading would take a rig's small errors, and a ray's on a sphere, for echoes.</summary>
    private const double LeastLoading = 0.04;

    private readonly IArrayResponse _array;
    private readonly ScatteringTable? _scattering;
    private readonly double _sampleRate;
    private readonly int _size;
    private readonly float[][] _metricSteps;
    private readonly Lanes[] _healthyMetric;
    private readonly Lanes[] _metric;

    public WaveModel(Rig rig, double sampleRate, int fftSize)
        : this(
            rig.Response(),
            rig.Response().IsFreeField ? null : new ScatteringTable(rig.Response(), sampleRate / 2),
            SolveMetric(rig, sampleRate),
            sampleRate,
            fftSize)
    {
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private WaveModel(
        IArrayResponse array, ScatteringTable? scattering, float[][] metricSteps, double sampleRate, int fftSize)
    {
        (_array, _scattering, _metricSteps, _sampleRate, _size) = (array, scattering, metricSteps, sampleRate, fftSize);
        (Microphones, Vectors) = (array.Microphones, fftSize / 2 / Lanes.Count);
        _healthyMetric = new Lanes[Vectors * Packed];
        Span<float> values = MemoryMarshal.Cast<Lanes, float>(_healthyMetric.AsSpan());
        for (int bin = 0; bin < _size / 2; bin++)
        {
            float step = 2f * bin * MetricSteps / _size;
            (int vector, int lane) = Math.DivRem(bin, Lanes.Count);
            for (int index = 0; index < Packed; index++)
            {
                values[(((vector * Packed) + index) * Lanes.Count) + lane] =
                    float.Lerp(metricSteps[(int)step][index], metricSteps[(int)step + 1][index], step - (int)step);
            }
        }

        _metric = [.. _healthyMetric];
    }

    public int Microphones { get; }

    /// <summary>A wave's response has the microphones, and then the pressure at the origin.</summary>
    public int Points => Microphones + 1;

    /// <summary>The length of a packed <see cref="Hermitian"/> matrix.</summary>
    public int Packed => Microphones * Microphones;

    /// <summary>How many vectors hold the bins from 0 Hz to just below half the rate.</summary>
    public int Vectors { get; }

    /// <summary>A delay's factors in the first vector of bins, and the turn from each vector to the next.</summary>
    /// <param name="periods">The delay over the size of the FFT.</param>
    public static (ComplexVector First, (float Cos, float Sin) Turn) Delay(double periods)
    {
        (Lanes sin, Lanes cos) = Vector.SinCos(Lanes.Indices * (float)(-Math.Tau * periods));
        (double turnSin, double turnCos) = double.SinCosPi(-2 * periods * Lanes.Count);
        return (new(cos, sin), ((float)turnCos, (float)turnSin));
    }

    /// <summary>The same rig and rate at another size of FFT.</summary>
    public WaveModel Resized(int fftSize) => new(_array, _scattering, _metricSteps, _sampleRate, fftSize);

    /// <summary>
    /// M = (Γ + λI)⁻¹ for the diffuse covariance Γ, packed. Measured by xᴴ·M·x, a reverberant tail is white, and waves
    /// differ even where the rig is small.
    /// </summary>
    public ReadOnlySpan<Lanes> Metric(int vector) => _metric.AsSpan(vector * Packed, Packed);

    /// <summary>
    /// Makes the metric that of the other microphones alone, so that nothing measured by it hears these.
    /// </summary>
    public void Exclude(MicrophoneSet dead)
    {
        _healthyMetric.CopyTo(_metric, 0);
        for (int microphone = 0; microphone < Microphones; microphone++)
        {
            for (int vector = 0; dead.Contains(microphone) && vector < Vectors; vector++)
            {
                Hermitian.Marginalise(_metric.AsSpan(vector * Packed, Packed), Microphones, microphone);
            }
        }
    }

    public (double DelaySamples, float Gain) Ray(int microphone, Direction source)
    {
        Ray ray = _array.RayOf(microphone, source);
        return (ray.DelaySeconds * _sampleRate, (float)ray.Gain);
    }

    /// <param name="response">Vectors × <see cref="Points"/>.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Respond(Wave wave, Span<ComplexVector> response)
    {
        Span<ComplexVector> last = response[..Points];
        Span<ComplexVector> turns = stackalloc ComplexVector[Points];
        for (int point = 0; point < Points; point++)
        {
            (double delay, float gain) = point < Microphones ? Ray(point, wave.Direction) : (0, 1);
            (ComplexVector first, (float cos, float sin)) = Delay((wave.DelaySamples + delay) / _size);
            (last[point], turns[point]) = (_scattering is null ? first * gain : first, new(new(cos), new(sin)));
        }

        for (int vector = 1; vector < Vectors; vector++)
        {
            Span<ComplexVector> next = response.Slice(vector * turns.Length, turns.Length);
            for (int point = 0; point < next.Length; point++)
            {
                next[point] = last[point] * turns[point];
            }

            last = next;
        }

        _scattering?.Apply(wave.Direction, response[..(Vectors * Points)], Points);
    }

    private static float[][] SolveMetric(Rig rig, double sampleRate)
    {
        int count = rig.Microphones.Length;
        Matrix<Complex> load = Matrix<Complex>.Build.DenseDiagonal(count, Math.Max(rig.Loading, LeastLoading));
        Lanes[] table = Hermitian.Table([.. Enumerable.Range(0, MetricSteps + 1).Select(step =>
            (new Steering(rig, sampleRate / 2 * step / MetricSteps).DiffuseCovariance() + load).Inverse())]);
        return [.. Enumerable.Range(0, MetricSteps + 1).Select(step => table
            .Skip(step / Lanes.Count * count * count).Take(count * count)
            .Select(values => values[step % Lanes.Count]).ToArray())];
    }
}
