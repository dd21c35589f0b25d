using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Calibration;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using static System.FormattableString;
using static RealtimeEncoder.Formats.Text.Wording;

namespace RealtimeEncoder.Formats.Rigs;

public enum Severity
{
    /// <summary>Checked, and in order.</summary>
    Fine,

    /// <summary>Wrong, and mended in the corrected rig.</summary>
    Corrected,

    /// <summary>Worth knowing or doing, but no obstacle.</summary>
    Advice,

    /// <summary>Wrong in a way that only the user can mend.</summary>
    Fault,
}

public sealed record Finding(Severity Severity, string Text);

/// <summary>A run of the <see cref="Calibrator"/>, as sentences and as a corrected rig.</summary>
public sealed class RigCalibration
{
    public const string Instructions =
        "Stand the rig clear of walls in an ordinary room. Walk round it at about 2 m while you talk, or while you "
        + "carry a loudspeaker that plays noise.";

    /// <summary>Even good capsules of one type differ by this much, so less is corrected without remark.</summary>
    private const double NotableDb = 1.5;

    /// <summary>Twice this is the accuracy that a good recording gives.</summary>
    private const double GoodUncertaintyDb = 0.15;

    private const double MostlyDirect = 0.7, FullBandHz = 6000;

    private readonly RigDocument _document;

    private RigCalibration(RigDocument document, CalibrationResult result)
    {
        (_document, Result) = (document, result);
        Findings = Where(input => !input.IsDead).Length < 2
            ? [.. Faults()]
            : [.. Faults(), Polarity(), .. Cables(), Gains(), .. Responses(), .. Advice()];
        Corrected = Findings.Any(finding => finding.Severity == Severity.Fault) ? null
            : document.Rewired([.. result.Inputs.Select(input => input.Microphone)]) with
        {
            Inputs = [.. result.Inputs.Select(input => input.Correction)],
        };
    }

    /// <summary>For each input, in the order in which they were recorded.</summary>
    public IEnumerable<InputCorrection> Corrections => Result.Inputs.Select(input => input.Correction);

    internal CalibrationResult Result { get; }

    public IReadOnlyList<Finding> Findings { get; }

    /// <summary>The rig with new corrections in place of any that it had; null after a fault.</summary>
    public RigDocument? Corrected { get; }

    /// <inheritdoc cref="Calibrator.Calibrate(Rig, AudioBuffer, int)"/>
    public static RigCalibration Run(RigDocument rig, AudioBuffer recording, int sampleRate) =>
        new(rig, Calibrator.Calibrate(rig.Unmounted, recording, sampleRate));

    private static string Inputs(int[] inputs) => $"{(inputs.Length == 1 ? "Input" : "Inputs")} {Numbers(inputs)}";

    private int[] Where(Func<InputCalibration, bool> test) =>
        [.. Result.Inputs.Index().Where(input => test(input.Item)).Select(input => input.Index)];

    private IEnumerable<Finding> Faults() => Where(input => input.IsDead).Select(input => new Finding(
        Severity.Fault,
        $"Input {input + 1} " + Result.Inputs[input].Fault switch
        {
            InputFault.Silent => "is dead; check its cable, its gain and its power.",
            InputFault.Intermittent => "is dead for part of the time; look for a loose contact.",
            InputFault.Duplicate => "carries the same signal as another input; check the routing and any stereo link.",
            _ => "is dead: it carries noise or other sound, not the rig's; check its cable, its power and the routing.",
        }));

    private Finding Polarity() => Where(input => input.Correction.Inverted) is [_, ..] reversed
        ? new(Severity.Corrected, $"{Inputs(reversed)} {(reversed.Length == 1 ? "has" : "have")} reversed polarity.")
        : new(Severity.Fine, "The inputs agree in polarity.");

    private IEnumerable<Finding> Cables()
    {
        int[] moved =
            [.. Result.Inputs.Index().Where(input => input.Item.Microphone != input.Index).Select(i => i.Index)];
        if (Result.ApparentScale is { } scale)
        {
            yield return new(Severity.Advice, Invariant($"The rig sounds about {Math.Max(scale, 1 / scale):0} times ")
                + $"{(scale > 1 ? "larger" : "smaller")} than its file says; check the unit, and that you measured "
                + "from the centre. The order of the cables was not checked.");
        }
        else if (moved.Length > 0)
        {
            string wiring = List(moved.Select(i => $"input {i + 1} is microphone {Result.Inputs[i].Microphone + 1}"));
            yield return new(Severity.Corrected, $"Cables are swapped: {wiring}. The new rig lists the positions in "
                + "that order, so leave the cables as they are."
                + (Result.IsOrderCertain ? "" : " Another order fits almost as well, so confirm it by tapping."));
        }
        else
        {
            int[] alike = new RigShape(_document.Geometry).InterchangeableMicrophones;
            yield return new(Severity.Fine, "The order of the cables fits the rig." + (alike.Length == 0 ? ""
                : $" Its symmetry can hide a mix-up among inputs {Numbers(alike)}, so tap those to be sure."));
        }
    }

    private Finding Gains()
    {
        string Level(int input) => Result.Inputs[input].Correction.TrimDb is var trimDb && trimDb > 0
            ? Invariant($"input {input + 1} is {trimDb:0.0} dB too quiet")
            : Invariant($"input {input + 1} is {-trimDb:0.0} dB too loud");

        double largestDb = Math.Max(0.1, Result.Inputs.Max(input => Math.Abs(input.Correction.TrimDb)));
        return Where(input => Math.Abs(input.Correction.TrimDb) >= NotableDb) is [_, ..] unequal
            ? new(Severity.Corrected, $"The gains differ: {List(unequal.Select(Level))}.")
            : new(Severity.Fine, Invariant($"The gains match to {largestDb:0.0} dB."));
    }

    private IEnumerable<Finding> Responses()
    {
        int[] unequal = Where(input => input.Correction.ResponseDb.Any(db => Math.Abs(db) >= NotableDb));
        return unequal.Length == 0
            ? [new(Severity.Fine, $"The frequency responses show no mismatch up to {Hertz(Result.HighestHz)}.")]
            : unequal.Select(input =>
            {
                (int band, double db) = Result.Inputs[input].Correction.ResponseDb.Index()
                    .MaxBy(gain => Math.Round(Math.Abs(gain.Item), 1));
                return new Finding(Severity.Corrected, $"Input {input + 1} differs in frequency response, most at "
                    + $"{Hertz(OctaveEqualiser.CentreHz(band))} ({Decibels(-db)}).");
            });
    }

    private IEnumerable<Finding> Advice()
    {
        if (Result.Directness > MostlyDirect || Result.UncertaintyDb > GoodUncertaintyDb)
        {
            yield return new(Severity.Advice, "The sound came from too few directions to give the gains to better than "
                + Invariant($"{Math.Max(2 * GoodUncertaintyDb, 2 * Result.UncertaintyDb):0.0} dB. {Instructions}"));
        }

        if (Result.HighestHz < FullBandHz)
        {
            yield return new(Severity.Advice, $"There was no sound above {Hertz(Result.HighestHz)}; to match the "
                + "treble too, make it louder or play noise.");
        }

        if (Result.ClippedShare > 0.01)
        {
            yield return new(Severity.Advice, Invariant($"{100 * Result.ClippedShare:0}% of the recording clipped and ")
                + "was left out. If you lower the gains, calibrate again.");
        }
    }
}
