using System.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>Whose ears listen, and which way they face.</summary>
internal sealed class ListenerOptions
{
    private readonly Option<string?> _sofa = new("--sofa")
    {
        Description = "Your own HRTF, in place of the KEMAR dummy head.",
        HelpName = "file",
    };

    private readonly Option<double> _yaw = Angle("--yaw", "Turns the listener's head to the left.");
    private readonly Option<double> _pitch = Angle("--pitch", "Then lifts the nose.");
    private readonly Option<double> _roll = Angle("--roll", "Then lowers the right ear.");

    public static Option<double> Angle(string name, string description) =>
        new(name) { Description = description, HelpName = "degrees" };

    public static double Degrees(ParseResult parsed, Option<double> angle) =>
        parsed.GetValue(angle) is var degrees && double.IsFinite(degrees)
            ? degrees
            : throw new InvalidInputException($"{angle.Name} is not a number; give it in degrees.");

    public void AddTo(Command command)
    {
        command.Add(_sofa);
        command.Add(_yaw);
        command.Add(_pitch);
        command.Add(_roll);
    }

    public string? SofaPath(ParseResult parsed) => parsed.GetValue(_sofa);

    public HeadPose Head(ParseResult parsed) =>
        new(Degrees(parsed, _yaw), Degrees(parsed, _pitch), Degrees(parsed, _roll));
}
