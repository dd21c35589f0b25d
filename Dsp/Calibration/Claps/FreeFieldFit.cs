using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// The shape that claps give a rig of which nothing is known, in an arbitrary orientation and handedness.
/// </summary>
internal sealed class FreeFieldFit
{
    /// <summary>A clap with less weight than this in a fit counts as left out.</summary>
    public const double LeastWeight = 0.3;

    /// <summary>Claps within about 7° of a plane, as a standard deviation, cannot show what lies across it.</summary>
    private const double LeastSpread = 0.12;

    /// <summary>So few claps off a plane may be strays, and could not be checked against each other.</summary>
    private const int StrayClaps = 2;

    /// <summary>A rig this much thinner than it is long is flat, or a line.</summary>
    private const double ThinShare = 0.05;

    /// <summary>The first three claps mark axes if they are within 37° of right angles, and two within 24°.</summary>
    private const double SquareCosine = 0.6, PairCosine = 0.4;

    /// <summary>A prior on the positions that is wide enough to do little but fix the origin and the axes.</summary>
    private const double UnknownMetres = 0.3;

    private readonly Direction _normal;

    public FreeFieldFit(IReadOnlyList<double[]> arrivalsMetres, bool[] isUsable)
    {
        double[][] usable = [.. arrivalsMetres.Where((_, clap) => isUsable[clap])];
        Fit = BundleAdjustment.Best(
            from hasDelays in DelayHypotheses(usable.Length, usable[0].Length)
            from guess in Factorisation.Guesses(usable, hasDelays)
            let prior = new ArrayPrior(guess.Positions, UnknownMetres) { HasDelays = hasDelays }
            select new BundleAdjustment(arrivalsMetres, isUsable, guess, prior));

        (Direction Axis, double Spread)[] rig = Fit.Geometry.Positions.PrincipalAxes();
        (IsFlat, IsLine) = (rig[0].Spread < ThinShare * rig[2].Spread, rig[1].Spread < ThinShare * rig[2].Spread);
        Position[] heard = [.. Fit.Geometry.Sources.Where((_, clap) => Fit.Weights[clap] > LeastWeight)
            .Select(source => source.Direction.At(1))];
        for (int stray = 0; stray < StrayClaps && heard.Length > 3; stray++)
        {
            (Position mean, Position normal) = (heard.Mean(), heard.PrincipalAxes()[0].Axis.At(1));
            heard = [.. heard.OrderBy(direction => Math.Abs((direction - mean).Dot(normal))).SkipLast(1)];
        }

        (Direction Axis, double Spread)[] claps = (heard.Length > 0 ? heard : new Position[1]).PrincipalAxes();
        PlaneOfClaps = claps[0].Spread < LeastSpread ? claps[0].Axis : null;
        IsFromOneSide = claps[1].Spread < 2 * LeastSpread;
        _normal = rig[0].Axis;
        AxisClaps = FindAxes();
    }

    public BundleAdjustment Fit { get; }

    public bool IsFlat { get; }

    public bool IsLine { get; }

    /// <summary>The normal of the plane that the claps lie in, if they do.</summary>
    public Direction? PlaneOfClaps { get; }

    /// <summary>Whether the claps do not even go round the rig.</summary>
    public bool IsFromOneSide { get; }

    /// <summary>As many of the first three claps as are at right angles: none, two or three.</summary>
    public Direction[] AxisClaps { get; }

    /// <summary>Delays are tried only where there are enough arrival times to spare.</summary>
    public static bool[] DelayHypotheses(int claps, int inputs) =>
        claps * (inputs - 3) >= (4 * inputs) - 4 ? [false, true] : [false];

    /// <summary>Takes the fit into the frame of the <see cref="AxisClaps"/>.</summary>
    public Func<Position, Position> ToAxes() => PointCloud.Procrustes(
        // A flat rig hears the steepness of a clap near its plane only roughly.
        AxisClaps.Select(clap => clap.At(IsFlat ? 0.02 + Math.Pow(clap.Cosine(_normal), 2) : 1)),
        PointCloud.Axes.Take(AxisClaps.Length));

    private static double Obliqueness(Direction[] claps) =>
        claps.SelectMany((clap, index) => claps.Take(index), (a, b) => Math.Abs(a.Cosine(b))).Max();

    private Direction[] FindAxes()
    {
        Direction[] first = [.. Fit.Geometry.Sources.Take(PlaneOfClaps is null ? 3 : 2).Select(s => s.Direction)];

        // A flat rig does not tell on which of its sides each clap was.
        Direction[] Mirrored(int sides) =>
            [.. first.Select((clap, index) => (sides >> index) % 2 == 0 ? clap : clap.Mirrored(_normal))];
        first = Enumerable.Range(0, IsFlat ? 4 : 1).Select(Mirrored).MinBy(Obliqueness)!;
        return first.Length == 3 && Obliqueness(first) < SquareCosine ? first
            : Obliqueness(first[..2]) < PairCosine ? first[..2]
            : [];
    }
}
