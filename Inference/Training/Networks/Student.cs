using RealtimeEncoder.Inference.Sampling;
using RealtimeEncoder.Training.Graphs;

namespace RealtimeEncoder.Training.Networks;

/// <summary>Covers the teacher's path in one, two or four jumps. Each number of jumps has its own weights.</summary>
internal sealed class Student(Weights weights, Residual residual, int steps)
{
    public const string Name = "student";

    private readonly Layers _layers = new(weights, $"{Name}.{steps}");
    private readonly DenoisingBranch _network = new(new Layers(weights, $"{Name}.{steps}"), residual);

    public static IReadOnlyList<int> StepCounts { get; } = [1, 2, 4];

    /// <summary>
    /// The teacher's steps at which four jumps begin and end. They crowd round σ_data, where the path bends.
    /// </summary>
    public static IReadOnlyList<int> Stations { get; } = [0, 38, 45, 51, DpmSolver.TeacherSteps];

    /// <summary>How many stations one jump covers.</summary>
    public int Stride { get; } = (Stations.Count - 1) / steps;

    /// <summary>The deviation of x at a station.</summary>
    public static double Deviation(int station) =>
        double.Hypot(DpmSolver.Sigma(Stations[station], DpmSolver.TeacherSteps), EdmPreconditioning.SigmaData);

    /// <summary>
    /// For a Gaussian residual the path only shrinks x. The network supplies the difference from that.
    /// </summary>
    public Flow Jump(Flow x, int station)
    {
        Flow unit = x * (1 / Deviation(station));
        Flow level = _layers.Weight($"from{station}", 0.5, DenoisingBranch.Width).Reshape(-1, 1);
        return (unit * Deviation(station + Stride)) + (_network.Run(unit, null, level) * EdmPreconditioning.SigmaData);
    }

    public Flow Sample(Flow noise) =>
        Enumerable.Range(0, steps).Aggregate(noise * DpmSolver.SigmaMax, (x, step) => Jump(x, step * Stride));
}
