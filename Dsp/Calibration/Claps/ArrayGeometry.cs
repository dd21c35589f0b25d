using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>Where a clap came from.</summary>
/// <param name="Curvature">The curvature of its wavefront at the origin: one over its distance in metres.</param>
/// <param name="StartMetres">When it passed the origin, as a length of path.</param>
internal readonly record struct ClapSource(Direction Direction, double Curvature, double StartMetres)
{
    /// <summary>People clap a little more than an arm's length from a rig.</summary>
    public const double UsualCurvature = 0.8;

    /// <summary>How much further the sound goes to a point than to the origin.</summary>
    /// <param name="sphereMetres">The radius of a sphere at the origin, round which it must creep; or 0.</param>
    public double PathMetres(Position point, double sphereMetres)
    {
        (double radius, double along) = (point.Length, point.Dot(Direction.At(1)));
        if (sphereMetres > 0 && radius > 0)
        {
            // Tangent, arc and tangent, as in Woodworth's formula.
            double sphere = Math.Min(sphereMetres, radius), sine = Math.Clamp(sphere * Curvature, -1, 1);
            double arc = Math.Acos(Math.Clamp(along / radius, -1, 1)) - Math.Acos(sphere / radius) - Math.Acos(sine);
            if (arc > 0)
            {
                return Math.Sqrt((radius * radius) - (sphere * sphere)) + (sphere * arc)
                    - (sphere * sine / (1 + Math.Sqrt(1 - (sine * sine))));
            }
        }

        // |source − point| − |source|, in a form that holds for a plane wave too.
        double excess = (Curvature * radius * radius) - (2 * along);
        return excess / (1 + Math.Sqrt(Math.Max(0, 1 + (Curvature * excess))));
    }
}

/// <summary>All that arrival times depend on.</summary>
/// <param name="DelaysMetres">Each input's own delay, as a length of path.</param>
/// <param name="MeanCurvature">What the claps' curvatures scatter about.</param>
internal sealed record ArrayGeometry(
    Position[] Positions, double[] DelaysMetres, ClapSource[] Sources, double MeanCurvature = ClapSource.UsualCurvature)
{
    /// <summary>The same arrival times, with the whole scene turned or mirrored about the origin.</summary>
    public ArrayGeometry Turned(Func<Position, Position> turn) => this with
    {
        Positions = [.. Positions.Select(turn)],
        Sources = [.. Sources.Select(s => s with { Direction = Direction.Towards(turn(s.Direction.At(1))) })],
    };
}

/// <summary>What is known of a rig before any clap.</summary>
/// <param name="Positions">Where the capsules are expected. They also fix the origin and the orientation.</param>
/// <param name="SpreadMetres">The standard deviation of a capsule about that position, along each axis.</param>
internal sealed record ArrayPrior(Position[] Positions, double SpreadMetres)
{
    /// <summary>Whether the inputs may have delays of their own.</summary>
    public bool HasDelays { get; init; }

    /// <summary>Whether the capsules' heights are to stay as they are.</summary>
    public bool HoldsHeights { get; init; }

    /// <summary>Pairs of capsules whose offset from each other is to stay as it is.</summary>
    public IReadOnlyList<(int First, int Second)> HeldPairs { get; init; } = [];

    /// <summary>The radius of a rigid sphere at the origin, or 0.</summary>
    public double SphereMetres { get; init; }

    /// <summary>Whether all capsules are flush with the sphere, whose radius is then measured with them.</summary>
    public bool IsFlush { get; init; }

    /// <summary>The radius that the sound creeps round on its way to a capsule.</summary>
    public double SphereFor(Position capsule) => IsFlush ? capsule.Length : SphereMetres;
}
