using System.CommandLine;
using System.Globalization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The options that change a rig's mounting and inputs from what its file states.</summary>
internal sealed class RigAdjustments
{
    private readonly Option<string> _mounting = new("--mounting")
    {
        Description = "How the rig is turned: upright, inverted, end-fire, or yaw,pitch,roll in degrees.",
        HelpName = "pose",
    };

    private readonly Option<double?> _highPass = new("--high-pass")
    {
        Description = "The corner of a high-pass filter on all microphones; 0 for none.",
        HelpName = "hz",
    };

    private readonly Option<string> _trim = new("--trim")
    {
        Description = "A gain in dB for each microphone, added to the rig's own, as in 0,-1.5,0,0,2.",
        HelpName = "list",
    };

    private readonly Option<string> _invert = new("--invert")
    {
        Description = "The microphones whose polarity to reverse, counted from 1, as in 2,5.",
        HelpName = "list",
    };

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[_mounting, _highPass, _trim, _invert])
        {
            command.Add(option);
        }
    }

    public RigDocument Apply(ParseResult parsed, RigDocument rig)
    {
        int count = rig.Inputs.Count;
        double[] trimsDb = parsed.GetValue(_trim) is { } trims ? Numbers(trims) : new double[count];
        double[] inverted = parsed.GetValue(_invert) is { } list ? Numbers(list) : [];
        double highPassHz = parsed.GetValue(_highPass) ?? rig.HighPassHz;
        Require(
            trimsDb.Length == count
                && trimsDb.Zip(rig.Inputs).All(t => Math.Abs(t.First + t.Second.TrimDb) <= InputCorrection.MaxTrimDb),
            $"--trim takes a gain for each of the {count} microphones, within ±{InputCorrection.MaxTrimDb} dB in all; "
            + $"write it like {string.Join(',', Enumerable.Repeat("0", count - 1))},-1.5.");
        Require(
            inverted.All(number => double.IsInteger(number) && number >= 1 && number <= count),
            $"--invert takes microphone numbers from 1 to {count}; write it like 1,2.");
        Require(
            highPassHz is >= 0 and <= InputConditioner.MaxHighPassHz,
            $"--high-pass {highPassHz} is out of range; choose up to {InputConditioner.MaxHighPassHz} Hz, or 0.");
        return rig with
        {
            Mounting = parsed.GetValue(_mounting) is { } mounting ? Mounting.Parse(mounting) : rig.Mounting,
            HighPassHz = highPassHz,
            Inputs =
            [
                .. rig.Inputs.Select((input, index) => input with
                {
                    TrimDb = Math.Round(input.TrimDb + trimsDb[index], 6),
                    Inverted = input.Inverted ^ inverted.Contains(index + 1),
                }),
            ],
        };
    }

    private static double[] Numbers(string list) =>
    [
        .. list.Split(',').Select(text =>
            double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out double n) ? n : double.NaN),
    ];

    private static void Require(bool condition, string message)
    {
        if (!condition)
        {
            throw new InvalidInputException(message);
        }
    }
}
