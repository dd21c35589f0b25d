using RealtimeEncoder.Dsp.Calibration.Claps;
using RealtimeEncoder.Dsp.Spherical;
using static RealtimeEncoder.Formats.Text.Wording;

namespace RealtimeEncoder.Formats.Rigs;

/// <summary>Where a clap came from, in degrees.</summary>
/// <param name="IsUsed">False for one that clipped, and so only marks a direction.</param>
public sealed record ClapMark(int Number, double Azimuth, double Elevation, bool IsUsed)
{
    /// <summary>Such as "behind at the left, high".</summary>
    public string Place
    {
        get
        {
            string[] sides =
            [
                "in front", "in front at the left", "at the left", "behind at the left", "behind",
                "behind at the right", "at the right", "in front at the right",
            ];
            string side = sides[(int)Math.Round((Azimuth + 360) / 45) % sides.Length];
            return Elevation switch
            {
                > 65 => "above",
                < -65 => "below",
                > 20 => $"{side}, high",
                < -20 => $"{side}, low",
                _ => side,
            };
        }
    }
}

/// <summary>How far a measurement has come, for the person who claps.</summary>
/// <param name="Marks">The claps whose directions are known so far.</param>
/// <param name="Prompt">What to do next.</param>
/// <param name="IsComplete">Whether more claps would add little, or could not help.</param>
public sealed record ClapProgress(int Claps, IReadOnlyList<ClapMark> Marks, string Prompt, bool IsComplete)
{
    /// <summary>Three for the axes and about twenty more, of which a few may be lost.</summary>
    public const int WantedClaps = 20;

    private const int ClapsPerSide = 2;

    /// <summary>A clap counts for a side within 60°, and as high or low from 17°.</summary>
    private static readonly (string Name, Position Axis, double LeastCosine)[] Sides =
    [
        ("in front", new(1, 0, 0), 0.5), ("at the left", new(0, 1, 0), 0.5), ("behind", new(-1, 0, 0), 0.5),
        ("at the right", new(0, -1, 0), 0.5), ("high up", new(0, 0, 1), 0.3), ("low down", new(0, 0, -1), 0.3),
    ];

    public static ClapProgress Start { get; } = Of(new MeasurementResult([], MeasurementFault.TooFewClaps));

    internal static ClapProgress Of(MeasurementResult result)
    {
        int claps = result.Claps.Count, missing = WantedClaps - result.Claps.Count(clap => clap.IsUsed);
        string[] gaps = Gaps(result);
        bool isComplete = result.Fault switch
        {
            MeasurementFault.None => result.UncertaintiesMetres.Count == 0 || (missing <= 0 && gaps.Length == 0),
            MeasurementFault.TooFewClaps or MeasurementFault.TooFewDirections or MeasurementFault.OneHeight => false,
            _ => claps >= WantedClaps,
        } || claps >= ClapDetector.MaxClaps;
        string prompt = isComplete ? "That is enough." : claps switch
        {
            0 => "Clap once in front of the rig.",
            1 => "Now at its left.",
            2 => "Now above it.",
            _ when gaps.Length > 0 => $"More are needed {List(gaps)}.",
            _ when missing > 0 => $"Clap {missing} more from all round, high and low.",
            _ => "More are needed from all round, high and low.",
        };
        return new(
            claps,
            [
                .. from clap in result.Claps.Index()
                   where clap.Item.Direction is not null
                   let direction = clap.Item.Direction!.Value
                   select new ClapMark(
                       clap.Index + 1, direction.AzimuthDegrees, direction.ElevationDegrees, clap.Item.IsUsed),
            ],
            (result.Claps is [.., { IsClipped: true }] && !isComplete ? "That one clipped; clap more softly. " : "")
                + prompt,
            isComplete);
    }

    /// <summary>The sides that too few claps have come from, as far as that is known.</summary>
    internal static string[] Gaps(MeasurementResult result)
    {
        Direction[] heard =
            [.. result.Claps.Where(clap => clap.IsUsed).Select(clap => clap.Direction).OfType<Direction>()];
        bool isLevel = result.Fault == MeasurementFault.OneHeight || result.Kept == KeptPositions.Heights;

        // A flat rig hears two opposite sides alike, and level claps have no height to speak of.
        bool Counts(Direction clap, Position axis, double least) =>
            !(isLevel && axis.Z != 0) && clap.At(1).Dot(axis) is var cosine
                && (result.IsFlat ? Math.Abs(cosine) : cosine) > least;
        return
        [
            .. Sides.Where(side => heard.Length > 0 || (isLevel && side.Axis.Z != 0))
                .Where(side => heard.Count(clap => Counts(clap, side.Axis, side.LeastCosine)) < ClapsPerSide)
                .Select(side => side.Name),
        ];
    }
}
