using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Calibration;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Text;
using static System.FormattableString;

namespace RealtimeEncoder.Formats.Rigs;

/// <summary>
/// The last check before a take: someone speaks from the front, the left and above, and the rig must hear them there.
/// If it hears three directions at right angles, but the wrong ones, the rig is turned or mirrored, and that is mended.
/// </summary>
public sealed class DirectionCheck
{
    /// <summary>A voice whose vector from <see cref="Hear"/> is shorter than this has no direction.</summary>
    public const double LeastDirectness = 0.15;

    /// <summary>A person stands within about this much of where they mean to, and a room adds a few degrees.</summary>
    private const double ToleranceDegrees = 22;

    /// <summary>A voice that is less direct than this share of the most direct one lies across a flat rig.</summary>
    private const double LeastShare = 0.5;

    /// <summary>
    /// A capsule that the mending moves to within this share of the rig's size of another's place is that one.
    /// </summary>
    private const double SamePlaceShare = 0.4;

    private readonly RigDocument _rig;

    /// <param name="voices">What <see cref="Hear"/> gave for each of the <see cref="Places"/>.</param>
    public DirectionCheck(RigDocument rig, IReadOnlyList<Position?> voices)
    {
        _rig = rig;
        if (voices.Contains(null))
        {
            string missing = Wording.List(Places.Where((_, place) => voices[place] is null));
            Findings = [new(Severity.Fault, $"No voice was heard {missing}. Speak up for the whole time, a metre "
                + "from the rig, and check that the meters move.")];
            return;
        }

        Position[] heard = [.. voices.Select(voice => voice!.Value)];
        double least = Math.Max(LeastDirectness, LeastShare * heard.Max(voice => voice.Length));
        int[] clear = [.. Enumerable.Range(0, heard.Length).Where(place => heard[place].Length >= least)];
        var shape = new RigShape(rig.Rig);

        // The trace of the axes themselves keeps whatever a flat rig cannot hear as it is.
        Func<Position, Position> mend = PointCloud.Procrustes(
            [.. heard, .. PointCloud.Axes.Select(axis => axis * 1e-3)], [.. PointCloud.Axes, .. PointCloud.Axes]);
        double Error(Func<Position, Position> turn) => clear.Select(place =>
        {
            Position axis =
                PointCloud.Axes[place], normal = turn(shape.Normal.At(1)), line = turn(shape.LongAxis.At(1));
            Position audible = shape.Dimensions switch
            {
                1 => line * line.Dot(axis),
                2 => axis - (normal * normal.Dot(axis)),
                _ => axis,
            };
            return audible.Length < LeastDirectness
                ? 90
                : Direction.Towards(turn(heard[place])).DegreesTo(Direction.Towards(audible));
        }).DefaultIfEmpty(180).Max();

        bool isComplete = clear.Length >= shape.Dimensions, isKnown = !UnmeasuredRig.LacksAxes(rig.Description);
        IsRight = isComplete && isKnown && Error(place => place) <= ToleranceDegrees;
        bool isMendable = !IsRight && isComplete && shape.Dimensions > 1 && Error(mend) <= ToleranceDegrees;
        Mended = isMendable ? Mend(mend) : null;
        Findings =
        [
            Verdict(isMendable, shape.Dimensions),
            .. heard.Select((voice, place) => Describe(place, clear.Contains(place) ? voice : null, shape.Dimensions)),
        ];
    }

    /// <summary>Where to speak from, in order. These are the rig's x, y and z.</summary>
    public static IReadOnlyList<string> Places { get; } = ["from the front", "from the left", "from above"];

    /// <summary>The verdict first.</summary>
    public IReadOnlyList<Finding> Findings { get; }

    public bool IsRight { get; }

    /// <summary>The rig that hears the voices where they were. Null if this one does, or if none would.</summary>
    public RigDocument? Mended { get; }

    /// <inheritdoc cref="VoiceDirection.Of"/>
    /// <param name="microphones">As the device delivered them. They are changed.</param>
    public static Position? Hear(RigDocument rig, AudioBuffer microphones, int sampleRate)
    {
        SampleGuard.Clean(microphones.All);
        new InputConditioner(rig.Inputs, rig.HighPassHz, sampleRate).Process(microphones, microphones.Length);
        return VoiceDirection.Of(rig.Rig, microphones, sampleRate);
    }

    public static ClapMark MarkOf(int place, Position voice) => new(
        place + 1, Direction.Towards(voice).AzimuthDegrees, Direction.Towards(voice).ElevationDegrees, IsUsed: true);

    private Finding Verdict(bool isMendable, int dimensions) => this switch
    {
        { IsRight: true } => new("Right", "The rig points the right way." + (dimensions == 3 ? ""
            : dimensions == 2 ? " It is flat, so it hears its two sides alike."
            : " Its capsules are on a line, so only that one direction could be checked.")),
        { Mended: not null } => new(
            "Wrong",
            "A take would point the wrong way. The three voices fit together, so the rig is only turned or mirrored, "
                + "as after a missed first clap or with swapped cables. It can be mended from them.",
            Severity.Fault),
        _ when isMendable => new(
            "Wrong",
            "A take would point the wrong way: the rig is turned against its measured responses. Check how it is "
                + "mounted and the order of its cables.",
            Severity.Fault),
        _ => new(
            "Unclear",
            "The rig did not hear three clear directions at right angles, so a take may point the wrong way. Check "
                + "again from a metre away, clear of walls. If that stays so, calibrate the rig and measure it with claps.",
            Severity.Fault),
    };

    private Finding Describe(int place, Position? voice, int dimensions)
    {
        string topic = $"Voice {place + 1}", spoken = $"Spoken {Places[place]}";
        double degrees = Direction.Towards(voice ?? default).DegreesTo(Direction.Towards(PointCloud.Axes[place]));
        return voice is not { } from
            ? new(topic, $"{spoken}, and heard with no clear direction{(dimensions < 3 ? ", as such a rig may" : "")}.",
                IsRight ? Severity.Fine : Severity.Advice)
            : new(topic, Invariant($"{spoken}, and heard {MarkOf(place, from).Place}: {degrees:0}° off."),
                IsRight || degrees <= ToleranceDegrees ? Severity.Fine : Severity.Advice);
    }

    /// <summary>Null for a rig with measured responses, unless its cables are merely in another order.</summary>
    private RigDocument? Mend(Func<Position, Position> mend)
    {
        (double yaw, double pitch, double roll) = _rig.Mounting;
        var mounting = Rotation.FromYawPitchRoll(yaw, pitch, roll);
        Position Moved(Position place) => mounting.Inverse().Apply(mend(mounting.Apply(place)));

        // Where a symmetric rig's own positions fit in another order, they are more exact than the voices.
        Rig before = _rig.Geometry;
        Position[] places = [.. before.Microphones.Select(Moved)];
        double near = SamePlaceShare * before.Microphones.RootMeanSquare();
        int[] order = [.. places.Select(place => before.Microphones.Index().MinBy(own => (own.Item - place).Length))
            .Select((own, input) => (own.Item - places[input]).Length < near ? own.Index : -1)];
        bool isSwap = !_rig.IsWiringMeasured && !order.Contains(-1) && order.Distinct().Count() == order.Length
            && !order.SequenceEqual(order.Order());
        return isSwap ? _rig.Rewired(order) : _rig.Responses is not null ? null : _rig with
        {
            Geometry = new Rig(
                before.Name,
                before.Boundary,
                places.Select(RigMeasurement.Rounded),
                before.MaxGainDb,
                before.SphereRadiusMetres,
                before.Patterns.Select(pattern => pattern.IsDirectional
                    ? PolarPattern.Towards(Direction.Towards(Moved(pattern.Axis.At(1))), pattern.Gradient)
                    : pattern),
                responses: null),
            Description = RigLibrary.IsPresetDescription(_rig.Description) ? null : _rig.Description,
        };
    }
}
