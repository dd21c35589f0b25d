using RealtimeEncoder.Inference.Features;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>The three <see cref="FeatureRows.Covariances"/>.</summary>
internal enum Speed
{
    Now,
    Fast,
    Slow,
}

/// <summary>How much of each of a bin's covariances a beam in each direction explains, from 0 to 1.</summary>
internal sealed class BeamScans
{
    public const int Count = 3;

    private readonly RigFlows rig;
    private readonly Flow[] covariances;
    private readonly Flow[] scans;
    private readonly Flow[] peaks;

    /// <summary>Bins × speeds × directions, for a single frame only.</summary>
    private readonly Flow? stacked;

    public BeamScans(Flow features, RigFlows rig)
    {
        this.rig = rig;
        Flow all = features[FeatureRows.Covariances];
        covariances = Each(speed => all[(speed * Hermitian.Packed)..((speed + 1) * Hermitian.Packed)]);

        // For one frame, reading the table takes longer than the arithmetic, so it is read only once.
        stacked = features.Size(1) == 1 ? all.Reshape(-1, Count, Hermitian.Packed).MatMul(rig.Beams) : null;
        scans = Each(speed => stacked?.Slice(1, speed..(speed + 1)) ?? covariances[speed].MatMul(rig.Beams));
        peaks = Each(speed => scans[speed].Max(^1) + 1e-4);
    }

    public Flow Peaks => Flow.Concat(peaks);

    public Flow this[Speed speed] => scans[(int)speed];

    /// <summary>1 at a scan's peak, and falling away from it more or less sharply.</summary>
    public Flow Narrowed(Speed speed, double sharpness) =>
        ((this[speed] / (peaks[(int)speed] * (1 / sharpness))) + -sharpness).Exp();

    /// <summary>The sum of the scans, with one weight for each speed.</summary>
    public Flow Weighted(Flow weights) => stacked is null
        ? Each(speed => covariances[speed] * weights[speed..(speed + 1)]).Aggregate((a, b) => a + b).MatMul(rig.Beams)
        : weights.MatMul(stacked);

    private static Flow[] Each(Func<int, Flow> ofSpeed) => [.. Enumerable.Range(0, Count).Select(ofSpeed)];
}
