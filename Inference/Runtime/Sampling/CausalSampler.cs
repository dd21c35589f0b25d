using System.Numerics;
using System.Numerics.Tensors;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Features;
using Lanes = System.Numerics.Vector<float>;

namespace RealtimeEncoder.Inference.Sampling;

/// <summary>Runs the causal model: one graph, once per frame, with conditioning and every step inside it.</summary>
internal sealed class CausalSampler : ISampler
{
    // The graph's inputs and outputs. Each has one row per channel, or per real and imaginary part, of 256 bins.
    public const string FeaturesName = "features";
    public const string NoiseName = "noise";
    public const string MeanName = "mean";
    public const string RemainderName = "remainder";
    public const string ScaleName = "scale";

    private const int Bins = NetworkBins.Count;

    /// <summary>
    /// The unclaimed share is a ratio of powers that are smoothed like this, so that it does not flutter.
    /// </summary>
    private const float ShareDecay = 0.6f;

    /// <summary>
    /// In a diffuse field that ratio scatters round 1. Cut off at 1 without this, it would average less.
    /// </summary>
    private const float Headroom = 1.25f;

    private readonly FeatureExtractor features;
    private readonly SpectralNoise noise;
    private readonly StreamingGraph graph;
    private readonly int[] stepCounts;
    private readonly float[] diffuseGains;
    private readonly float[][] remainderShares;

    // The expected power of the remainder in each degree, and last the power of a diffuse field at this level.
    private readonly AudioBuffer powers = new(Harmonics.MaxDegree + 2, Bins);

    public CausalSampler(
        NeuralModel model, Rig rig, StftLayout layout, LinearDesign design, NeuralOptions options, int[] stepCounts)
    {
        this.stepCounts = stepCounts;
        Task<byte[][]> variants = Task.Run(() => stepCounts.Select(steps => Variant(model, steps)).ToArray());
        BinPhysics[] physics =
            [.. NetworkBins.All.Indices.Select(bin => new BinPhysics(design.Filters[bin], rig.Loading))];
        Task<float[]> residual = Task.Run(() => RigTables.ResidualOf(physics));
        features = new FeatureExtractor(NetworkBins.All, physics, rig.Loading);
        noise = new SpectralNoise(layout, options.Seed);
        diffuseGains = [.. physics.Select(bin => (float)bin.DiffuseGain)];
        remainderShares = [.. Enumerable.Range(0, Harmonics.Count)
            .Select(acn => physics.Select(bin => RemainderShare(bin.Filter, acn)).ToArray())];
        Dictionary<string, float[]> tables = RigTables.ForMean(physics);
        tables[RigTables.Residual] = residual.GetAwaiter().GetResult();
        (graph, Compute) = ComputeSelector.Open(
            new GraphDefinition(variants.GetAwaiter().GetResult(), tables),
            options.Compute,
            TimeSpan.FromSeconds(layout.HopSeconds / 2));
    }

    public int DelayFrames => 0;

    public ComputeReport Compute { get; }

    /// <summary>The name under which a model holds the remainder for a number of steps.</summary>
    public static string RemainderAfter(int steps) => $"{RemainderName}_{steps}";

    /// <summary>
    /// How much of the remainder a channel gets. One that the rig mostly resolves lacks little level, so a sample
    /// would only add error to it. The share falls from 1, where half is resolved, to 0.
    /// </summary>
    public static float RemainderShare(LinearFilter filter, int acn) =>
        (float)Math.Clamp(2 * (1 - filter.Resolved[acn]), 0, 1);

    /// <summary>The part of a model that samples in a number of steps.</summary>
    public static byte[] Variant(NeuralModel model, int steps) => model.Extract(RemainderAfter(steps), name =>
        name == RemainderAfter(steps) ? RemainderName
        : name.StartsWith(RemainderName, StringComparison.Ordinal) ? null
        : name);

    public void Process(SpectralFrame microphones, int steps, BandEstimate estimate)
    {
        features.Process(microphones);
        features.Rows.All.CopyTo(graph.Input(FeaturesName));
        WriteNoise(noise.Next(), graph.Input(NoiseName));
        graph.Run(Array.IndexOf(stepCounts, steps));
        Restore(graph.Output(MeanName), estimate.Mean);
        Restore(graph.Output(RemainderName), estimate.Remainder);
        for (int acn = 0; acn < Harmonics.Count; acn++)
        {
            Span<float> real = estimate.Remainder.Real(acn), imaginary = estimate.Remainder.Imaginary(acn);
            TensorPrimitives.Multiply(real, remainderShares[acn], real);
            TensorPrimitives.Multiply(imaginary, remainderShares[acn], imaginary);
        }

        TrackUnclaimed(graph.Output(ScaleName), estimate.Unclaimed);
    }

    public void Reset()
    {
        features.Reset();
        noise.Reset();
        graph.Reset();
        powers.Clear();
    }

    public void WarmUp() => graph.WarmUp();

    public void Dispose() => graph.Dispose();

    /// <summary>The noise is turned back by the phase that the remainder will be turned by.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void WriteNoise(SpectralFrame white, Span<float> rows)
    {
        for (int at = 0; at < Bins; at += Lanes.Count)
        {
            var reference = ComplexVector.Of(features.Reference, 0, at / Lanes.Count);
            ComplexVector back = reference.Conjugate
                * (Lanes.One / Vector.SquareRoot(reference.Power + new Lanes(1e-30f)));
            for (int acn = 0; acn < Harmonics.Count; acn++)
            {
                ComplexVector value =
                    new ComplexVector(new(white.Real(acn)[(at + 1)..]), new(white.Imaginary(acn)[(at + 1)..])) * back;
                value.Real.CopyTo(rows[((acn * Bins) + at)..]);
                value.Imaginary.CopyTo(rows[(((Harmonics.Count + acn) * Bins) + at)..]);
            }
        }
    }

    /// <summary>Gives a result its level and phase.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Restore(ReadOnlySpan<float> rows, SpectralFrame result)
    {
        for (int acn = 0; acn < Harmonics.Count; acn++)
        {
            for (int at = 0, vector = 0; at < Bins; at += Lanes.Count, vector++)
            {
                var value = new ComplexVector(
                    new(rows[((acn * Bins) + at)..]), new(rows[(((Harmonics.Count + acn) * Bins) + at)..]));
                (value * ComplexVector.Of(features.Reference, 0, vector)).Store(result, acn, vector);
            }
        }
    }

    /// <summary>In a diffuse field the remainder is all that the linear filter misses, and the share is 1.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void TrackUnclaimed(ReadOnlySpan<float> scales, AudioBuffer unclaimed)
    {
        static Lanes Smooth(Span<float> state, Lanes power)
        {
            Lanes next = (new Lanes(state) * ShareDecay) + power + new Lanes(1e-30f);
            next.CopyTo(state);
            return next;
        }

        for (int at = 0; at < Bins; at += Lanes.Count)
        {
            Lanes power = ComplexVector.Of(features.Reference, 0, at / Lanes.Count).Power;
            Lanes diffuse = Smooth(powers[unclaimed.Channels][at..], power / new Lanes(diffuseGains, at));
            for (int degree = 0; degree < unclaimed.Channels; degree++)
            {
                var scale = new Lanes(scales[((degree * Bins) + at)..]);
                Lanes missed = Smooth(powers[degree][at..], power * scale * scale * 2);
                Vector.Min(missed * Headroom / diffuse, Lanes.One).CopyTo(unclaimed[degree][at..]);
            }
        }
    }
}
