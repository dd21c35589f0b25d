using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>The paper's c, and the mean of the harmonics given the microphones. Bins × frames × channels.</summary>
/// <param name="Draft">The first pass's mean, which only training looks at.</param>
internal sealed record Condition(Flow Features, Flow Mean, Flow? Draft = null);

/// <summary>
/// The paper's F_cond(x, D), made causal: from the microphone spectra and GASHP it predicts how power is spread over
/// directions in each bin, and hands that to a <see cref="WienerFilter"/>. It does so twice. The first filter cancels
/// what it expected, which lays bare the reflections and sources that it did not. Weights are shared by all bins.
/// </summary>
internal sealed class ConditioningBranch(Weights weights, bool useGashp)
{
    public const string Name = "condition";

    private const int Width = 64;
    private const int Maps = DirectionMaps.Count;

    /// <summary>Each poll is counted this many times, with other weights on the bins.</summary>
    private const int Ballots = 2;

    /// <summary>On a clean signal the network may assume this share of the noise that the rig declares.</summary>
    private const double LeastNoise = 0.02;

    private readonly Layers layers = new(weights, Name);

    public Condition Run(Flow features, RigFlows rig)
    {
        var scans = new BeamScans(features, rig);
        Flow cues = features[(useGashp ? FeatureRows.Gashp : FeatureRows.Cues).Start..FeatureRows.Rig.End];
        Flow hidden = layers.Dense("input", Flow.Concat(cues, Stretch(scans.Peaks)), Width);
        hidden = Block(layers["listen"], hidden, features);

        Flow[] polls = [scans.Narrowed(Speed.Now, 6), scans.Narrowed(Speed.Now, 25), scans.Narrowed(Speed.Fast, 15)];
        (hidden, Survey first) =
            Poll(layers["pass0"], hidden, features, polls, [scans[Speed.Now], scans[Speed.Fast]], null);
        Decision draft = Decide(layers["pass0"], hidden, features, rig, scans, first, null);

        Flow beams = draft.Filter.BeamPowers() + 1e-9, peak = beams.Max(^1), unexpected = beams / peak;
        Flow claimed = beams * draft.Powers.Detached(), total = claimed.Mean(^1);
        Flow surprise = (draft.Filter.Weights * features[FeatureRows.Spectra]).Mean(^1).Detached().Relu();
        Flow review = Flow.Concat(peak, beams.Mean(^1), total * 100, surprise * 10, draft.Strengths.Detached());
        hidden = draft.Hidden + layers.Dense("review", (review + 1e-5).Log() * 0.5, Width, 0.5);

        polls = [((unexpected * 5) + -5).Exp(), claimed / total];
        (hidden, Survey second) =
            Poll(layers["pass1"], hidden, features, polls, [scans[Speed.Now], scans[Speed.Slow], unexpected],
                first.Logits);
        hidden = Block(layers["pass1"]["weigh"], hidden, features);
        Decision final = Decide(layers["pass1"], hidden, features, rig, scans, second, unexpected);
        return new Condition(final.Hidden, final.Filter.Estimate, draft.Filter.Estimate);
    }

    /// <summary>Spreads out the values near 1, where one wave explains nearly everything.</summary>
    private static Flow Stretch(Flow share) => ((1.02 - share).Log() * -0.8) + -0.7;

    /// <summary>eˣ, levelling off at e^±limit.</summary>
    private static Flow Bounded(Flow x, double limit) => ((x * (1 / limit)).Tanh() * limit).Exp();

    /// <summary>A residual layer that also sees the bin's past, its band and the whole spectrum.</summary>
    private static Flow Block(Layers layers, Flow x, Flow features)
    {
        Flow hidden = layers.Dense("in", x, Width).Relu();
        Flow bands = features[FeatureRows.BandWeights].Swap().Mix(hidden);
        bands = (layers.Dense("band", Flow.Concat(bands, bands.Smooth(0.95)), Width)
            + layers.Dense("spectrum", bands.Mean(0), Width)).Relu();
        Flow context = features[FeatureRows.Memberships].Mix(layers.Dense("context", bands, Width, 0.5));
        hidden = Flow.Concat(hidden, hidden[..16].Smooth(0.6), hidden[16..32].Smooth(0.96));
        return x + layers.Dense("out", (layers.Dense("mix", hidden, Width) + context).Relu(), Width, 0.5);
    }

    /// <summary>
    /// Lets the bins vote, each as much as it is trusted, and tells each how well it agrees with the maps.
    /// </summary>
    private static (Flow Hidden, Survey Survey) Poll(
        Layers layers, Flow hidden, Flow features, Flow[] polls, Flow[] views, Flow? earlier)
    {
        Flow trust = Bounded(layers.Dense("trust", hidden, polls.Length * Ballots, 0.3), 6);
        trust = (trust * features[FeatureRows.Attention]).Swap();
        Flow[] votes = [.. polls.Select((poll, at) => trust.Slice(0, (at * Ballots)..((at + 1) * Ballots)).Mix(poll))];
        Flow logits = DirectionMaps.Read(layers["maps"], Flow.Concat(0, votes), earlier);
        Flow spreads = logits.Softmax(), columns = spreads.Swap();
        Flow agreement = Flow.Concat([.. views.Select(view => view.Mix(columns))]);
        hidden += layers.Dense("agreement", Flow.Concat(agreement * 3, Stretch(agreement)), Width, 0.5);
        return (hidden, new Survey(logits, spreads));
    }

    /// <summary>
    /// The powers are a bin's own wave, placed by its scans and the maps, plus the maps for all else.
    /// </summary>
    private static Decision Decide(
        Layers layers, Flow hidden, Flow features, RigFlows rig, BeamScans scans, Survey maps, Flow? unexpected)
    {
        hidden += layers.Dense("decide.out", layers.Dense("decide.in", hidden, Width).Relu(), Width, 0.3);
        Flow heads = layers.Dense("heads", hidden, BeamScans.Count + (2 * Maps) + (unexpected is null ? 2 : 3), 0.1);
        int taken = 0;
        Flow Head(int outputs) => heads[taken..(taken += outputs)];

        Flow place = scans.Weighted((Head(BeamScans.Count) * 4) + 3) + (Head(Maps) + 0.2).Mix(maps.Logits);
        place = unexpected is null ? place : place + (unexpected * (Head(1) * 4));
        Flow strengths = Bounded(Head(1 + Maps) + -2, 7);
        Flow powers = (place.Softmax() * strengths[..1]) + strengths[1..].Mix(maps.Spreads);

        // The noise is at most what the rig declares. Assuming more would overrule what the microphones did determine.
        Flow noise = ((Head(1) + 1).Sigmoid() * (1 - LeastNoise)) + LeastNoise;
        return new(hidden, strengths, powers, new WienerFilter(features, rig, powers, noise));
    }

    /// <summary>The <see cref="DirectionMaps"/>, and each as a distribution.</summary>
    private sealed record Survey(Flow Logits, Flow Spreads);

    private sealed record Decision(Flow Hidden, Flow Strengths, Flow Powers, WienerFilter Filter);
}
