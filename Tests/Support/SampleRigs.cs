using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests;

/// <summary>Layouts whose symmetry, or lack of it, gives tests a known answer.</summary>
internal static class SampleRigs
{
    public static Rig Tetrahedron { get; } = new("Tetrahedron", Boundary.Open,
        [new(0.03, 0.03, 0.03), new(0.03, -0.03, -0.03), new(-0.03, 0.03, -0.03), new(-0.03, -0.03, 0.03), default]);

    public static Rig Irregular { get; } = new("Irregular", Boundary.Open,
        [
            new(0.06, 0.01, -0.02), new(-0.03, 0.05, 0.01), new(-0.02, -0.06, -0.03), new(0.01, -0.02, 0.06),
            new(0, 0.02, -0.01),
        ], 30);

    public static Rig Ring { get; } = new("Ring", Boundary.Open,
        Enumerable.Range(0, 5).Select(index => Direction.FromDegrees(72 * index, 0).At(0.06)));

    public static Rig Sphere { get; } = new("Sphere", Boundary.Rigid,
        SphereGrid.Fibonacci(5).Select(direction => direction.At(0.042)), 30);

    /// <summary>Enough capsules to resolve all of second order.</summary>
    public static Rig DenseSphere { get; } = new("Dense sphere", Boundary.Rigid,
        SphereGrid.Fibonacci(24).Select(direction => direction.At(0.042)), 40);

    public static Rig Named(string name) =>
        new[] { Tetrahedron, Irregular, Ring, Sphere, DenseSphere }.Single(rig => rig.Name == name);
}
