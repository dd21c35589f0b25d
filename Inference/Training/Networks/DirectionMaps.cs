using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference.Estimation;
using RealtimeEncoder.Inference.Physics;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>
/// Where sources and their strong reflections are, judged from all bins and the last seconds. A small network that is
/// shared by all directions reads maps of steered response power, averaged over three spans of time.
/// </summary>
internal static class DirectionMaps
{
    private const int Width = 24;
    private static readonly double[] Decays = [0.6, 0.94, 0.994];

    /// <summary>For each direction, a mean over its nearest neighbours.</summary>
    private static readonly float[] Neighbours = Kernel((a, b) => Math.Exp(12 * (a.Cosine(b) - 1)));

    /// <summary>The same over directions of equal azimuth, from which floor and ceiling reflect a source.</summary>
    private static readonly float[] Meridians = Kernel(
        (a, b) => Math.Exp(20 * (double.CosPi((a.AzimuthDegrees - b.AzimuthDegrees) / 180) - 1)));

    private static readonly float[] Heights =
    [
        .. DirectionGrid.Points.Select(direction => (float)direction.Z),
        .. DirectionGrid.Points.Select(direction => (float)Math.Abs(direction.Z)),
    ];

    /// <param name="powers">Poolings × directions.</param>
    /// <returns>Logits, as maps × directions.</returns>
    public static Flow Read(Layers layers, Flow powers)
    {
        const int Directions = DirectionGrid.Count;
        Flow averages = Flow.Concat([.. Decays.Select(_ => powers)]).Smooth(Decays);
        Flow totals = averages.Mean(^1);
        Flow shares = ((averages / totals) + 0.05).Log();
        Flow whole = Flow.Concat(shares.Detached().Max(^1), totals.Log() * 0.3);
        Flow hidden = (layers.Dense("tallies", shares, Width) + layers.Dense("whole", whole, Width, 0.5)
            + layers.Dense("height", powers.Constant(Heights, 2, Directions), Width, 0.5)).Relu();

        Flow around = Flow.Concat(
            hidden,
            hidden[..8].MatMul(powers.Constant(Neighbours, Directions, Directions).Transposed()),
            hidden[8..12].MatMul(powers.Constant(Meridians, Directions, Directions).Transposed()),
            hidden[12..16].MatMul(layers.Weight("mirrors", 0, Directions, Directions).Transposed() * 0.3));
        hidden = (layers.Dense("around", around, Width) + layers.Dense("mean", hidden.Mean(^1), Width, 0.5)).Relu();
        return layers.Dense("maps", hidden, SceneRows.Maps);
    }

    private static float[] Kernel(Func<Direction, Direction, double> closeness) =>
        [.. DirectionGrid.Points.SelectMany(a =>
    {
        double total = DirectionGrid.Points.Sum(b => closeness(a, b));
        return DirectionGrid.Points.Select(b => (float)(closeness(a, b) / total));
    })];
}
