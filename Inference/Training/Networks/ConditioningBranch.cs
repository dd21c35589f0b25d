using RealtimeEncoder.Inference.Echoes;
using RealtimeEncoder.Inference.Estimation;
using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>The paper's c, and the mean of the harmonics given the microphones. Channels × bins.</summary>
internal sealed record Condition(Flow Features, Flow Mean);

/// <summary>The <see cref="SceneRows"/>, in three parts.</summary>
/// <param name="Heads">All rows before the condition.</param>
/// <param name="Logits">Maps × directions.</param>
internal sealed record SceneDescription(Flow Heads, Flow Condition, Flow Logits);

/// <summary>
/// The paper's F_cond(x, D), made causal: from GASHP and the steered response power it predicts how power is spread
/// over directions and tracked sources in each bin. Weights are shared by all bins, and by all rigs.
/// </summary>
internal sealed class ConditioningBranch(Weights weights, bool useGashp)
{
    public const string Name = "condition";

    /// <summary>The layer that takes the <see cref="FeatureRows.Capsules"/>.</summary>
    public const string CapsuleLayer = "capsules";

    private const int Width = SceneRows.Width, Maps = SceneRows.Maps, TimeConstants = FeatureRows.TimeConstants;

    /// <summary>Each sharpened steered power is pooled this many times, with other weights on the bins.</summary>
    private const int Poolings = 2;

    /// <summary>On a clean signal the network may assume this share of the noise that the rig declares.</summary>
    private const double LeastNoise = 0.02;

    /// <summary>Which steered power is pooled, and how sharply it is made to fall away from its peak.</summary>
    private static readonly (int TimeConstant, double Sharpness)[] Sharpenings = [(0, 6), (0, 25), (1, 15)];

    private readonly Layers _layers = new(weights, Name);

    public SceneDescription Run(Flow features, NetworkBins bins)
    {
        Flow[] steeredPowers = [features[FeatureRows.SteeredPower(0)], features[FeatureRows.SteeredPower(1)]];
        Flow peaks = features[FeatureRows.Peaks], echoCues = features[FeatureRows.EchoCues];
        Flow cues = features[(useGashp ? FeatureRows.Gashp : FeatureRows.Cues).Start..FeatureRows.Rig.End];
        Flow hidden = _layers.Sum(
            Width, ("input", Flow.Concat(cues, Stretch(peaks)), 1), ("echoes", echoCues, 0.15),
            (CapsuleLayer, features[FeatureRows.Capsules], 0));
        hidden = Block(_layers["listen"], hidden, bins);

        Flow logits = DirectionMaps.Read(_layers["maps"], PoolOverBins(hidden, steeredPowers, peaks, bins));
        hidden = Block(_layers["weigh"], hidden + Agreement(steeredPowers, logits.Softmax()), bins);
        hidden += _layers.Dense("decide.out", _layers.Dense("decide.in", hidden, Width).Relu(), Width, 0.3);
        return new(Heads(hidden, echoCues), hidden, logits);
    }

    /// <summary>Spreads out the values near 1, where one wave explains nearly everything.</summary>
    private static Flow Stretch(Flow share) => ((1.02 - share).Log() * -0.8) + -0.7;

    /// <summary>eˣ, levelling off at e^±limit.</summary>
    private static Flow BoundedExp(Flow x, double limit) => ((x * (1 / limit)).Tanh() * limit).Exp();

    /// <summary>A residual layer that also sees the bin's past, its band and the whole spectrum.</summary>
    private static Flow Block(Layers layers, Flow x, NetworkBins bins)
    {
        Flow hidden = layers.Dense("in", x, Width).Relu();
        Flow bands = hidden.MatMul(x.Constant(bins.BandWeights, NetworkBins.Bands, -1).Transposed());
        bands = (layers.Dense("band", Flow.Concat(bands, bands.Smooth(0.95)), Width)
            + layers.Dense("spectrum", bands.Mean(^1), Width)).Relu();
        Flow context =
            layers.Dense("context", bands, Width, 0.5).MatMul(x.Constant(bins.Memberships, NetworkBins.Bands, -1));
        hidden = Flow.Concat(hidden, hidden[..32].Smooth(0.6, 0.96));
        return x + layers.Dense("out", (layers.Dense("mix", hidden, Width) + context).Relu(), Width, 0.5);
    }

    /// <summary>
    /// Broadband maps of steered response power, as poolings × directions. Each bin's own map is made 1 at its peak
    /// and to fall away from there more or less sharply, and counts as much as the bin is trusted.
    /// </summary>
    private Flow PoolOverBins(Flow hidden, Flow[] steeredPowers, Flow peaks, NetworkBins bins)
    {
        // The factor that brings each peak to 1 joins the weights, which saves a pass over the large matrix.
        float[] attention = [.. Sharpenings.SelectMany(kind => Enumerable.Repeat(bins.Attention, Poolings)
            .SelectMany(row => row.Select(weight => (float)(weight * Math.Exp(-kind.Sharpness)))))];
        Flow trust = BoundedExp(_layers.Dense("trust", hidden, Sharpenings.Length * Poolings, 0.3), 6);
        trust *= hidden.Constant(attention, trust.Channels, -1);
        return Flow.Concat([.. Sharpenings.Select((kind, at) =>
        {
            (int which, double sharpness) = kind;
            Flow slope = hidden.Constant([(float)sharpness], 1) / peaks[which..(which + 1)];
            return trust[(at * Poolings)..((at + 1) * Poolings)].TimesTransposed((steeredPowers[which] * slope).Exp());
        })]);
    }

    /// <summary>Tells each bin how well it agrees with each map.</summary>
    private Flow Agreement(Flow[] steeredPowers, Flow maps)
    {
        Flow shares = Flow.Concat(maps.MatMul(steeredPowers[0]), maps.MatMul(steeredPowers[1]));
        return _layers.Dense("agreement", Flow.Concat(shares * 3, Stretch(shares)), Width, 0.5);
    }

    private Flow Heads(Flow hidden, Flow echoCues)
    {
        Flow heads = _layers.Dense("heads", hidden, TimeConstants + (2 * Maps) + 2, 0.1);
        int taken = 0;
        Flow Head(int outputs) => heads[taken..(taken += outputs)];
        (Flow powerWeights, Flow mapWeights) = ((Head(TimeConstants) * 4) + 3, Head(Maps) + 0.2);
        Flow strengths = BoundedExp(Head(1 + Maps) + -2, 7);

        // A prediction has to outweigh the other powers to count, so it is measured against them.
        Flow trust = _layers.Dense("trustEchoes", Flow.Concat(hidden, echoCues), EchoTracker.Sources, 0.1);
        Flow sources = BoundedExp(trust, 6) * (strengths.SumOfChannels() + 1);

        // The network may only lower the noise that the rig declares. Assuming more than was measured would overrule
        // what the microphones did determine.
        Flow noise = ((Head(1) + 1).Sigmoid() * (1 - LeastNoise)) + LeastNoise;
        return Flow.Concat(powerWeights, mapWeights, strengths, sources, noise);
    }
}
