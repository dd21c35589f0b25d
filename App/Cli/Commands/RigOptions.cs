using System.CommandLine;
using System.Globalization;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>Names a rig, and overrides what may change from day to day without editing its file.</summary>
internal sealed class RigOptions(string description, bool required = false)
{
    private readonly Option<string?> _rig =
        new("--rig") { Description = description, HelpName = "rig", Required = required };

    private readonly Option<string?> _mounting = new("--mounting")
    {
        Description = "How the rig is mounted today.",
        HelpName = "upright|inverted|end-fire|yaw,pitch,roll",
    };

    private readonly Option<double?> _highPass = OptionTypes.Number(
        "--high-pass", "Hz", "Filters rumble and wind out of all inputs; 0 is off.", 0, InputConditioner.MaxHighPassHz);

    private readonly Option<string?> _trim =
        new("--trim") { Description = "Adds a gain in dB to each microphone, or one to all.", HelpName = "list" };

    private readonly Option<string?> _invert =
        new("--invert") { Description = "The microphones whose polarity is reversed, from 1.", HelpName = "list" };

    public void AddTo(Command command) => command.AddAll(_rig, _mounting, _highPass, _trim, _invert);

    /// <summary>The file or preset that the user named, if any.</summary>
    public string? Name(ParseResult parsed) => parsed.GetValue(_rig);

    /// <summary>
    /// The named rig as its file has it, after printing what was ignored there. Null if none is named.
    /// </summary>
    public RigDocument? Load(ParseResult parsed)
    {
        RigDocument? rig = Name(parsed) is { } name ? RigLibrary.Load(name) : null;
        foreach (string warning in rig?.Warnings ?? [])
        {
            parsed.InvocationConfiguration.Error.WriteLine($"rtenc: {warning}");
        }

        return rig;
    }

    public RigDocument Override(ParseResult parsed, RigDocument rig)
    {
        double[] trims = Trims(parsed, rig.Inputs.Count);
        int[] inverted = parsed.Channels(_invert) ?? [];
        if (inverted.Any(microphone => microphone > rig.Inputs.Count))
        {
            throw new InvalidInputException(
                $"There is no microphone {inverted.Max()} to invert; choose from 1 to {rig.Inputs.Count}.");
        }

        return rig with
        {
            Mounting = parsed.GetValue(_mounting) is { } mounting ? Mounting.Parse(mounting) : rig.Mounting,
            HighPassHz = parsed.GetValue(_highPass) ?? rig.HighPassHz,
            Inputs =
            [
                .. rig.Inputs.Select((input, index) => input with
                {
                    TrimDb =
                        Math.Clamp(input.TrimDb + trims[index], -InputCorrection.MaxTrimDb, InputCorrection.MaxTrimDb),
                    Inverted = input.Inverted ^ inverted.Contains(index + 1),
                }),
            ],
        };
    }

    private double[] Trims(ParseResult parsed, int microphones)
    {
        string text = parsed.GetValue(_trim) ?? "0";
        double[] trims = [.. text.Split(',').Select(word =>
            double.TryParse(word, NumberStyles.Float, CultureInfo.InvariantCulture, out double db) ? db : double.NaN)];
        if ((trims.Length != 1 && trims.Length != microphones) ||
            !trims.All(db => Math.Abs(db) <= InputCorrection.MaxTrimDb))
        {
            throw new InvalidInputException($"'{text}' is not a list of trims; give one gain or {microphones}, " +
                $"each within {InputCorrection.MaxTrimDb} dB, as in --trim 0,-1.5,0,0,2.");
        }

        return trims.Length == 1 ? [.. Enumerable.Repeat(trims[0], microphones)] : trims;
    }
}
