using System.Numerics.Tensors;
using MathNet.Numerics.Statistics;
using RealtimeEncoder.Dsp.Arrays;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Calibration.Claps;

/// <summary>
/// Array self-calibration: finds a rig's capsules from claps at unknown places. The first three, from the front, the
/// left and above, set the axes, or tell a rough rig's cables apart. Lengths come out scaled to 343 m/s, as the encoder
/// needs.
/// </summary>
internal sealed class RigMeasurer
{
    public const int MinMicrophones = 4, MaxMicrophones = 16;
    public const int LeastClaps = 10;

    /// <summary>Below this width, the capsules' own differences in phase outweigh their spacing.</summary>
    private const double SmallestRigMetres = 0.03;

    /// <summary>Only the start of a clap is timed, before the room's reflections come.</summary>
    private const double WindowSeconds = 0.002;

    /// <summary>A clap is left out if its <see cref="Arrivals.Coherence"/> is lower.</summary>
    private const double LeastCoherence = 0.3;

    /// <summary>With direction, omnis' levels vary by less than a third of this, and cardioids' by more.</summary>
    private const double DirectionalDb = 3.5;

    /// <summary>With a larger <see cref="Registration.Mismatch"/>, the rough rig describes some other rig.</summary>
    private const double LargestMismatch = 0.45;

    /// <summary>More claps are needed while a standard error exceeds this length and this share of the rig.</summary>
    private const double LargestErrorMetres = 0.003, LargestErrorShare = 0.05;

    /// <summary>A further error of a flat rig's size, which rests on the few claps nearest its plane.</summary>
    private const double FlatErrorShare = 0.02;

    /// <summary>The same for capsules that stand off a sphere, whose centre shows only in its shadow.</summary>
    private const double OffSphereErrorShare = 0.012;

    private readonly IReadOnlyList<Clap> _claps;
    private readonly ClapTiming _timing;
    private readonly Arrivals[] _arrivals;
    private readonly bool[] _isUsable;

    private RigMeasurer(IReadOnlyList<Clap> claps, int sampleRate)
    {
        (_claps, _timing) = (claps, new ClapTiming(claps, sampleRate, WindowSeconds));
        _arrivals = [.. claps.Select(_timing.Measure)];
        _isUsable = [.. claps.Zip(_arrivals, (clap, heard) => !clap.IsClipped && heard.Coherence > LeastCoherence)];
    }

    private int Inputs => _timing.Inverted.Length;

    /// <summary>Refuses what cannot be measured, before anything is recorded.</summary>
    public static void Require(int inputs)
    {
        if (inputs is < MinMicrophones or > MaxMicrophones)
        {
            throw new InvalidInputException(
                $"Claps measure {MinMicrophones} to {MaxMicrophones} microphones, and there "
                + $"{(inputs == 1 ? "is" : "are")} {inputs}; choose the rig's inputs, or give its positions by hand.");
        }
    }

    /// <param name="rough">The rig as it is believed to be, and as it is mounted; or null.</param>
    public static MeasurementResult Measure(IReadOnlyList<Clap> claps, int sampleRate, Rig? rough)
    {
        HeardClap[] unplaced = [.. claps.Select(clap => HeardClap.Of(clap, !clap.IsClipped))];
        if (claps.Count < 3)
        {
            return new(unplaced, MeasurementFault.TooFewClaps);
        }

        int[] deaf = [.. Enumerable.Range(0, claps[0].Onsets.Length)
            .Where(input => 3 * claps.Count(clap => Hears(clap, input, sampleRate)) < claps.Count)];
        return deaf.Length > 0
            ? new(unplaced, MeasurementFault.DeafInput) { Deaf = deaf }
            : new RigMeasurer(claps, sampleRate).Measure(rough);
    }

    /// <summary>
    /// Whether a clap stands 10 dB over an input's noise, and no more than 50 dB under the loudest input.
    /// </summary>
    private static bool Hears(Clap clap, int input, int sampleRate)
    {
        int length = sampleRate / 500;
        double Energy(int one) =>
            TensorPrimitives.SumOfSquares<float>(clap.Excerpt[one].Slice(clap.Onsets[one], length));
        return Energy(input) > TensorPrimitives.SumOfSquares<float>(clap.Excerpt[input][..(10 * length)])
            && Energy(input) > 1e-5 * Enumerable.Range(0, clap.Onsets.Length).Max(Energy);
    }

    private static double[] FromMedian(IEnumerable<double> values)
    {
        double[] all = [.. values];
        return [.. all.Select(value => value - all.Median())];
    }

    /// <summary>Turns a plane's normal to z.</summary>
    private static Func<Position, Position> Levelling(Direction normal)
    {
        (Position first, Position second) = normal.Tangents();
        return point => new(point.Dot(first), point.Dot(second), point.Dot(normal.At(1)));
    }

    private MeasurementResult Measure(Rig? rough)
    {
        bool isSmall = rough is not null
            && new RigShape(rough).WidthMetres < (rough.IsDirectional ? ConstrainedFit.CloseMetres : SmallestRigMetres);
        if (isSmall && (rough!.IsDirectional || rough.Responses is not null))
        {
            return CheckByLevel(rough);
        }

        if (rough is null && _claps.Count >= LeastClaps / 2
            && ShadingDb(_claps.Select(clap => !clap.IsClipped)) > DirectionalDb)
        {
            return Unplaced(MeasurementFault.Directional);
        }

        if (_isUsable.Count(usable => usable) < LeastClaps)
        {
            return Unplaced(MeasurementFault.TooFewClaps);
        }

        var free = new FreeFieldFit([.. _arrivals.Select(heard => heard.Metres)], _isUsable);
        return free.IsFromOneSide && !free.IsLine ? Unplaced(MeasurementFault.TooFewDirections)
            : rough is null ? FromScratch(free)
            : Refine(free, rough, isSmall);
    }

    private MeasurementResult Unplaced(MeasurementFault fault) =>
        new([.. _claps.Zip(_isUsable, (clap, usable) => HeardClap.Of(clap, usable))], fault);

    private double ShadingDb(IEnumerable<bool> isUsed) =>
        _arrivals.Zip(isUsed).Where(clap => clap.Second).Select(clap => clap.First.LevelsDb).ToArray() is [_, ..] levels
            ? LevelWiring.WithoutMeans(levels).Enumerate().RootMeanSquare()
            : 0;

    private MeasurementResult CheckByLevel(Rig rough)
    {
        int[] described = [.. Enumerable.Range(0, Inputs)];
        CableOrderSearch? search = _claps.Take(3).Any(clap => clap.IsClipped)
            ? null
            : LevelWiring.Search(rough, _arrivals.Take(3).Select(heard => heard.LevelsDb));
        return new([.. _claps.Select(clap => HeardClap.Of(clap, !clap.IsClipped))], MeasurementFault.None)
        {
            Positions = [.. (search?.Order ?? described).Select(microphone => rough.Microphones[microphone])],
            Microphones = search?.Order ?? described,
            Doubtful = search?.Doubtful ?? described,
            Kept = rough.Responses is null ? KeptPositions.SmallRig : KeptPositions.Responses,
        };
    }

    private MeasurementResult FromScratch(FreeFieldFit free)
    {
        ArrayGeometry geometry = free.Fit.Geometry with { Positions = free.Fit.Geometry.Positions.Centred() };
        MeasurementFault fault = free.PlaneOfClaps is null ? MeasurementFault.None : MeasurementFault.OneHeight;
        if (free.IsLine || (free.AxisClaps.Length == 0 && fault != MeasurementFault.None))
        {
            return Unplaced(free.IsLine ? MeasurementFault.Line : fault);
        }

        Func<Position, Position> toAxes = free.AxisClaps.Length > 0 ? free.ToAxes() : point => point;
        MeasurementResult result = Describe(free.Fit, geometry.Turned(toAxes), fault, free.IsFlat);
        return free.AxisClaps.Length == PointCloud.Axes.Count || fault != MeasurementFault.None
            ? result with
            {
                AxesErrorDegrees = free.AxisClaps.Zip(PointCloud.Axes, (clap, axis) =>
                    Direction.Towards(toAxes(clap.At(1))).DegreesTo(Direction.Towards(axis))).Max(),
            }
            : result with
            {
                Claps = [.. result.Claps.Select(clap => clap with { Direction = null })],
                Fault = result.Fault == MeasurementFault.None ? MeasurementFault.NoAxes : result.Fault,
            };
    }

    private MeasurementResult Refine(FreeFieldFit free, Rig rough, bool isSmall)
    {
        bool isLevel = free.PlaneOfClaps is not null && !free.IsLine;
        Func<Position, Position> level = isLevel ? Levelling(free.PlaneOfClaps!.Value) : point => point;
        Position Seen(Position point) => isLevel ? point with { Z = 0 } : point;
        ArrayGeometry found =
            (free.Fit.Geometry with { Positions = free.Fit.Geometry.Positions.Centred() }).Turned(level);
        var registration = new Registration(
            [.. found.Positions.Select(Seen)],
            [.. rough.Microphones.Select(Seen)],
            [.. free.AxisClaps.Select(clap => Direction.Towards(Seen(level(clap.At(1)))))]);
        if (!(registration.Mismatch < LargestMismatch))
        {
            return Unplaced(MeasurementFault.OtherRig);
        }

        Rig wired = rough.Select(registration.Microphones);
        Position centre = wired.Microphones.Mean();
        found = found.Turned(registration.Turn);
        KeptPositions kept = wired.Responses is not null ? KeptPositions.Responses
            : isSmall ? KeptPositions.SmallRig
            : free.IsLine || new RigShape(wired).Dimensions == 1 ? KeptPositions.Line
            : KeptPositions.None;
        found = found with { Positions = [.. found.Positions.Select(point => point + centre)] };
        bool isFreeField = wired is { Boundary: Boundary.Open, IsDirectional: false } && !isLevel;
        MeasurementResult result = kept != KeptPositions.None || isFreeField
            ? Describe(free.Fit, found, MeasurementFault.None, free.IsFlat)
            : Adjust(found, wired, isLevel, free.IsFlat);
        if (kept != KeptPositions.None)
        {
            result = result with
            {
                Fault = MeasurementFault.None,
                Positions = wired.Microphones,
                UncertaintiesMetres = [],
                DelaysSeconds = [],
                Kept = kept,
            };
        }

        return result with
        {
            Microphones = registration.Microphones,
            Doubtful = registration.Doubtful,
            AxesErrorDegrees = registration.AxesErrorDegrees,
        };
    }

    private MeasurementResult Adjust(ArrayGeometry found, Rig wired, bool holdsHeights, bool isFlat)
    {
        var constrained = new ConstrainedFit(wired, holdsHeights, _claps, _timing);
        if (constrained.Run([.. _arrivals.Select(heard => heard.Metres)], _isUsable, found) is not { } fit)
        {
            return Unplaced(MeasurementFault.OtherRig);
        }

        return Describe(fit, constrained.InRoughFrame(fit), MeasurementFault.None, isFlat && !holdsHeights) with
        {
            Kept = holdsHeights ? KeptPositions.Heights
                : fit.Model.Prior.HeldPairs.Count > 0 ? KeptPositions.CloseCapsules
                : KeptPositions.None,
        };
    }

    /// <param name="geometry">That of the fit, in the frame of the result.</param>
    private MeasurementResult Describe(
        BundleAdjustment fit, ArrayGeometry geometry, MeasurementFault fault, bool isFlat)
    {
        double errorShare = isFlat ? FlatErrorShare
            : fit.Model.Prior is { SphereMetres: > 0, IsFlush: false } ? OffSphereErrorShare
            : 0;
        bool[] isUsed = [.. fit.Weights.Select(weight => weight > FreeFieldFit.LeastWeight)];
        double[] errors = fit.UncertaintiesMetres();
        double sizeMetres = geometry.Positions.Centred().RootMeanSquare();
        bool isSure = errors.Max() < Math.Max(LargestErrorMetres, LargestErrorShare * sizeMetres);
        return new(
            [.. _claps.Select((clap, index) => HeardClap.Of(
                clap, isUsed[index], isUsed[index] || clap.IsClipped ? geometry.Sources[index].Direction : null))],
            fault != MeasurementFault.None ? fault
            : isUsed.Count(used => used) < LeastClaps - 1 ? MeasurementFault.TooFewClaps
            : isSure ? MeasurementFault.None
            : MeasurementFault.TooFewDirections)
        {
            Positions = geometry.Positions,
            UncertaintiesMetres = [.. errors.Zip(geometry.Positions.Centred(), (error, offset) =>
                double.Hypot(error, errorShare * offset.Length))],
            Microphones = [.. Enumerable.Range(0, Inputs)],
            Inverted = _timing.Inverted,
            DelaysSeconds =
                FromMedian(geometry.DelaysMetres.Select(m => m / RadialResponse.SpeedOfSoundMetresPerSecond)),
            LevelsDb = FromMedian(Enumerable.Range(0, Inputs).Select(input => _arrivals.Where((_, clap) => isUsed[clap])
                .Select(heard => heard.LevelsDb[input] - heard.LevelsDb.Average()).DefaultIfEmpty().Average())),
            IsFlat = isFlat,
            ShadingDb = ShadingDb(isUsed),
        };
    }
}
