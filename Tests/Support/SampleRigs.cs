using System.Globalization;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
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

    /// <summary>Four cardioids that face outwards.</summary>
    public static Rig AFormat { get; } =
        new Rig("A-format", Boundary.Open, Tetrahedron.Microphones[..4].Select(place => place * 0.25)).WithPatterns(
            Tetrahedron.Microphones[..4].Select(place => PolarPattern.Towards(Direction.Towards(place), 0.5)));

    /// <summary>Five omnis a little off a head.</summary>
    public static Rig Headworn { get; } = Rig.AroundSphere("Headworn", 0.085,
        [
            new(0.1, 0.01, 0.02), new(0.07, 0.07, -0.02), new(0.07, -0.07, 0), new(-0.01, 0.09, 0.03),
            new(0, -0.09, 0.04),
        ]);

    /// <summary>Open omnis in no order, within 5 cm.</summary>
    public static Rig Scattered(int microphones) => new($"Scattered {microphones}", Boundary.Open,
        SphereGrid.Fibonacci(microphones).Select((direction, at) => direction.At(0.05 - (0.011 * (at % 3)))));

    /// <summary>The same rig, known only by its impulse responses.</summary>
    public static Rig Measured(Rig rig) =>
        new Rig($"Measured {rig.Name}", Boundary.Open, rig.Microphones, rig.MaxGainDb)
            .WithResponses(Turntable.Measure(rig, SphereGrid.Fibonacci(600), 48_000));

    public static Rig Named(string name) => name.Split(' ', 2) switch
    {
        ["Measured", var rest] => Measured(Named(rest)),
        ["Scattered", var count] => Scattered(int.Parse(count, CultureInfo.InvariantCulture)),
        _ => new[] { Tetrahedron, Irregular, Ring, Sphere, DenseSphere, AFormat, Headworn }
            .Single(rig => rig.Name == name),
    };
}
