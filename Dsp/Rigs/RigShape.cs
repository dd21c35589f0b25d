using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Rigs;

/// <summary>What follows from a rig's geometry alone: its size, its flatness and its symmetry.</summary>
internal sealed class RigShape
{
    /// <summary>A deviation below this share of the rig's size is lost in the error of a ruler.</summary>
    private const double Tolerance = 0.04;

    /// <summary>
    /// Two microphones are near mirror images if their distances to the others differ by less than this share of their
    /// own spacing, as a root mean square. Room sound seldom tells them apart then.
    /// </summary>
    private const double NearSymmetry = 0.22;

    private readonly Rig _rig;

    public RigShape(Rig rig)
    {
        _rig = rig;
        Centroid = rig.Microphones.Mean();
        WidthMetres = rig.Microphones.Max(a => rig.Microphones.Max(b => (a - b).Length));

        // A sphere shades its far side, so only a plane through its centre is a mirror.
        Position centre = rig.Boundary == Boundary.Rigid ? default : Centroid;
        var axes = PointCloud.Rows(rig.Microphones.Select(place => place - centre).Concat(Pointing(rig))).Svd();
        Direction Axis(int row) => Direction.Towards(PointCloud.ToPosition(axes.VT.Row(row)));
        Dimensions = axes.S.Count(extent => extent > Tolerance * axes.S[0]);
        (LongAxis, Normal) = (Axis(0), Axis(2));
    }

    /// <summary>The mean of the microphones' positions.</summary>
    public Position Centroid { get; }

    /// <summary>The distance between the two microphones that are furthest apart.</summary>
    public double WidthMetres { get; }

    /// <summary>1 for microphones on a line, 2 in a plane, else 3.</summary>
    public int Dimensions { get; }

    /// <summary>The direction in which the rig is longest. Its sign is arbitrary.</summary>
    public Direction LongAxis { get; }

    /// <summary>The direction in which the rig is thinnest. Its sign is arbitrary.</summary>
    public Direction Normal { get; }

    /// <summary>The distance from the origin to the furthest microphone.</summary>
    public double ReachMetres => _rig.Microphones.Max(microphone => microphone.Length);

    /// <summary>Those, counted from 0, whose exchange with another does little but mirror the rig.</summary>
    public int[] InterchangeableMicrophones => [.. All.Where(a => All.Any(b => a != b && AreInterchangeable(a, b)))];

    private IEnumerable<int> All => Enumerable.Range(0, Count);

    private int Count => _rig.Microphones.Length;

    /// <summary>The longest step needed to reach every microphone from neighbour to neighbour (Prim's tree).</summary>
    public double WidestGapMetres()
    {
        List<int> reached = [0], left = [.. Enumerable.Range(1, Count - 1)];
        double widest = 0;
        while (left.Count > 0)
        {
            (double gap, int next) = left.Min(to => (reached.Min(from => PathMetres(from, to)), to));
            widest = Math.Max(widest, gap);
            reached.Add(next);
            left.Remove(next);
        }

        return widest;
    }

    /// <summary>A capsule that points out of a plane breaks its symmetry, and so may any measured body.</summary>
    private IEnumerable<Position> Pointing(Rig rig)
    {
        double length = Math.Max(WidthMetres, 0.01);
        return rig.Responses is null
            ? rig.Patterns.Where(pattern => pattern.IsDirectional)
                .Select(pattern => pattern.Axis.At(pattern.Gradient * length))
            : PointCloud.Axes.Select(axis => axis * length);
    }

    private bool AreInterchangeable(int a, int b) => All.Except([a, b])
        .Select(other => Math.Pow(PathMetres(a, other) - PathMetres(b, other), 2)).DefaultIfEmpty().Average()
        <= Math.Pow(NearSymmetry * PathMetres(a, b), 2);

    /// <summary>The way that sound takes between two microphones, which on a sphere is round it.</summary>
    private double PathMetres(int from, int to)
    {
        (Position a, Position b) = (_rig.Microphones[from], _rig.Microphones[to]);
        return _rig.Boundary == Boundary.Rigid
            ? Math.Max(
                (a - b).Length, _rig.BaffleRadiusMetres * Math.Acos(Direction.Towards(a).Cosine(Direction.Towards(b))))
            : (a - b).Length;
    }
}
