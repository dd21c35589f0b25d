using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// Finds which capsule of a rough rig each measured one is, and how the measured shape must be turned to lie on it. The
/// first claps tell a symmetric rig from its mirror image, and otherwise the order with the fewest cables moved wins.
/// </summary>
internal sealed class Registration
{
    /// <summary>
    /// The standard deviations of a rough position, as a share of the rig's size, and of a clap's aim.
    /// </summary>
    private const double RoughShare = 0.1, LeastRoughMetres = 0.003, AimRadians = 0.26;

    /// <summary>Twice the log odds against the first claps having come from elsewhere than the axes.</summary>
    private const double StrayClapsPenalty = 30;

    private readonly Position[] _measured, _rough, _aims, _axes;

    /// <param name="measured">For each input, in any orientation and handedness.</param>
    /// <param name="axisClaps">In the same frame, those from the front, the left and above; or fewer.</param>
    public Registration(Position[] measured, Position[] rough, Direction[] axisClaps)
    {
        // A body in the way makes a rig sound larger, so only the shapes are compared.
        double size = rough.Centred().RootMeanSquare(), spread = Math.Max(LeastRoughMetres, RoughShare * size);
        double scale = size / measured.Centred().RootMeanSquare();
        _measured = [.. measured.Centred().Select(point => point * (scale / spread))];
        _rough = [.. rough.Centred().Select(point => point * (1 / spread))];
        _aims = [.. axisClaps.Select(clap => clap.At(1 / AimRadians))];
        _axes = [.. PointCloud.Axes.Take(_aims.Length).Select(axis => axis * (1 / AimRadians))];

        Func<Position, Position> byClaps = _aims.Length > 0 ? PointCloud.Procrustes(_aims, _axes) : point => point;
        var search = new CableOrderSearch(rough.Length, Misfit, Nearest([.. _measured.Select(byClaps)]));
        (Microphones, Doubtful) = (search.Order, search.Doubtful);

        // The claps have just enough weight to decide which side of a flat rig is up.
        Position[] targets = [.. Microphones.Select(microphone => _rough[microphone])];
        Turn = PointCloud.Procrustes([.. _measured, .. _aims.Select(aim => aim * 0.01)], [.. targets, .. _axes]);
        Mismatch = _measured.Zip(targets, (point, target) => Turn(point) - target).RootMeanSquare() * spread / size;
        AxesErrorDegrees = axisClaps.Length == 0 ? null
            : _aims.Zip(_axes, (aim, axis) => Direction.Towards(Turn(aim)).DegreesTo(Direction.Towards(axis))).Max();
    }

    /// <summary>For each input, the rough rig's microphone that is plugged into it.</summary>
    public int[] Microphones { get; }

    /// <inheritdoc cref="CableOrderSearch.Doubtful"/>
    public int[] Doubtful { get; }

    /// <summary>Takes a measured offset into the rough rig's frame.</summary>
    public Func<Position, Position> Turn { get; }

    /// <summary>How far the two shapes are apart, as a share of their size.</summary>
    public double Mismatch { get; }

    /// <summary>How far the first claps were from the rough rig's axes, at most. Null if they marked none.</summary>
    public double? AxesErrorDegrees { get; }

    private static double Residual(Position[] from, Position[] to)
    {
        Func<Position, Position> turn = PointCloud.Procrustes(from, to);
        return from.Length * Math.Pow(from.Zip(to, (point, target) => turn(point) - target).RootMeanSquare(), 2);
    }

    private double Misfit(int[] microphones)
    {
        Position[] targets = [.. microphones.Select(microphone => _rough[microphone])];
        return Math.Min(
            Residual([.. _measured, .. _aims], [.. targets, .. _axes]),
            Residual(_measured, targets) + StrayClapsPenalty);
    }

    /// <summary>Pairs the closest points first.</summary>
    private int[] Nearest(Position[] turned)
    {
        int[] microphones = [.. turned.Select(_ => -1)];
        foreach ((int input, int microphone) in turned.SelectMany((_, input) => _rough.Select((_, m) => (input, m)))
            .OrderBy(pair => (turned[pair.input] - _rough[pair.m]).Length))
        {
            if (microphones[input] < 0 && !microphones.Contains(microphone))
            {
                microphones[input] = microphone;
            }
        }

        return microphones;
    }
}
