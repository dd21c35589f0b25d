using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using MathNet.Numerics.LinearAlgebra;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Physics;
using Lanes = System.Numerics.Vector<float>;
using Vector = System.Numerics.Vector;

namespace RealtimeEncoder.Inference.Estimation;

/// <summary>
/// Gives diffuse sound the level that an estimate with the least error leaves out. That costs accuracy, most where
/// speech is loud, so beside sources the upper orders stay a little quiet low down. Where the whole scene is diffuse,
/// as in rain, there is no waveform to get right, and they get their true level. Allocates nothing after construction.
/// </summary>
internal sealed class DiffuseFill
{
    private const int Bins = NetworkBins.Count;

    /// <summary>The scene is judged from 500 Hz up.</summary>
    private const int FirstSceneBin = 16;

    /// <summary>Of amplitude. Gain adds less error than decorrelated sound of the same power does.</summary>
    private const double MaxGain = 3;

    /// <summary>Between these the level rises to the true one: beside sources, and in ambience.</summary>
    private const double FullSlackHz = 4500, NoSlackHz = 8000, AmbienceLowHz = 500, AmbienceHighHz = 1200;

    /// <summary>The scene counts as ambience between these means of the diffuseness, over about a second.</summary>
    private const float SourcesBelow = 0.91f, AmbienceAbove = 0.98f, SceneDecay = 0.98f;

    /// <summary>How far each degree may stay below its best, beside sources.</summary>
    private static readonly double[] SlackDb = [1.3, 4, 4];

    private readonly MatrixEncoder _besideSources;
    private readonly MatrixEncoder _inAmbience;
    private readonly SpectralFrame _microphones;
    private readonly SpectralFrame _modest = new(Harmonics.Count, Bins), _full = new(Harmonics.Count, Bins);
    private readonly float[] _totals = new float[Bins], _diffuse = new float[Bins];

    public DiffuseFill(LinearDesign design)
    {
        LinearFilter[] filters = [.. NetworkBins.All.Indices.Select(bin => design.Filters[bin])];
        MatrixEncoder Complement(Func<LinearFilter, int, double> share) => new([.. filters.Select(filter =>
            Matrix<Complex>.Build.DenseOfRowVectors(Enumerable.Range(0, Harmonics.Count)
                .Select(acn => design.Equaliser.Equalise(filter, acn, share(filter, acn), MaxGain)))
                    - filter.Weights)]);

        // Beside sources, a channel is raised towards the best level that it has had lower down.
        double[] held = new double[Harmonics.Count];
        _besideSources = Complement((filter, acn) =>
        {
            held[acn] = Math.Max(held[acn], filter.Resolved[acn]);
            double quiet = held[acn] * Math.Pow(10, -SlackDb[Harmonics.DegreeOf(acn)] / 10);
            return double.Lerp(quiet, 1, Math.Pow(Ramp(filter.FrequencyHz, FullSlackHz, NoSlackHz), 2));
        });
        _inAmbience = Complement((filter, _) => Ramp(filter.FrequencyHz, AmbienceLowHz, AmbienceHighHz));
        _microphones = new(filters[0].Weights.ColumnCount, Bins);
    }

    /// <param name="diffuseness">Degrees × bins, from 0 to 1.</param>
    /// <param name="gain">Of all that is added.</param>
    /// <param name="estimate">In the network's bins.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void AddTo(SpectralFrame estimate, SpectralFrame microphones, AudioBuffer diffuseness, float gain)
    {
        float ambience = Ambience(estimate, diffuseness[Harmonics.MaxDegree]);
        NetworkBins.All.Gather(microphones, 0, 0, _microphones);
        _besideSources.Process(_microphones, _modest);
        if (ambience > 0)
        {
            _inAmbience.Process(_microphones, _full);
            TensorPrimitives.Lerp(_modest.All, _full.All, ambience, _modest.All);
        }

        for (int acn = 0; acn < Harmonics.Count; acn++)
        {
            Span<float> shares = diffuseness[Harmonics.DegreeOf(acn)];
            for (int vector = 0; vector < estimate.VectorCount; vector++)
            {
                Lanes share = Vector.Lerp(new Lanes(shares[(vector * Lanes.Count)..]), Lanes.One, new Lanes(ambience));
                ComplexVector.Of(estimate, acn, vector).Plus(ComplexVector.Of(_modest, acn, vector), share * gain)
                    .Store(estimate, acn, vector);
            }
        }
    }

    public void Reset()
    {
        Array.Clear(_totals);
        Array.Clear(_diffuse);
    }

    private static double Ramp(double hz, double lowHz, double highHz) =>
        Math.Clamp(Math.Log(hz / lowHz) / Math.Log(highHz / lowHz), 0, 1);

    /// <summary>
    /// From 0 to 1. Within a bin, moments count by their power. Bins count by their amplitude, so that neither one loud
    /// partial decides nor the hiss between partials.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private float Ambience(SpectralFrame estimate, ReadOnlySpan<float> diffuseness)
    {
        Lanes sum = default, weights = default;
        for (int at = FirstSceneBin; at < Bins; at += Lanes.Count)
        {
            Lanes power = ComplexVector.Of(estimate, 0, at / Lanes.Count).Power;
            Lanes total = (new Lanes(_totals, at) * SceneDecay) + power + new Lanes(1e-30f);
            Lanes diffuse = (new Lanes(_diffuse, at) * SceneDecay) + (power * new Lanes(diffuseness[at..]));
            total.CopyTo(_totals, at);
            diffuse.CopyTo(_diffuse, at);
            Lanes amplitude = Vector.SquareRoot(total);
            (sum, weights) = (sum + (diffuse / amplitude), weights + amplitude);
        }

        float mean = Vector.Sum(sum) / Vector.Sum(weights);
        return Math.Clamp((mean - SourcesBelow) / (AmbienceAbove - SourcesBelow), 0, 1);
    }
}
