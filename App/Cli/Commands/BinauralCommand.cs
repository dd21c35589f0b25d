using System.CommandLine;
using RealtimeEncoder.Cli.Options;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Engine.Offline;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Cli.Commands;

internal sealed class BinauralCommand
{
    private readonly ConversionArguments _files =
        new("A take, or a file of AmbiX, FuMa or N3D.", "The stereo WAV file to write.");

    private readonly ListenerOptions _listener = new();

    public static Command Create()
    {
        var self = new BinauralCommand();
        var command = new Command("binaural", "Renders Ambisonics for headphones.");
        self._listener.AddTo(command);
        self._files.AddTo(command);
        command.SetAction(self.Run);
        return command.WithExamples(
            "rtenc binaural takes/Scene-T001 headphones.wav",
            "rtenc binaural ambix.wav facing-left.wav --yaw 90 --sofa my-ears.sofa");
    }

    private void Run(ParseResult parsed)
    {
        (string input, string output, bool force) = _files.Read(parsed);
        var job = new BinauralJob(input, output, _listener.SofaPath(parsed), _listener.Head(parsed), force)
        {
            Convention = _files.Convention(parsed),
            Inputs = _files.Inputs(parsed),
        };
        using var interruption = new Interruption();
        parsed.Warn(
            ProgressLine.Run(parsed.Output, "Rendering", bar => BinauralFile.Render(job, bar, interruption.Token)));
        if (TakeStore.Find(input)?.KeptRange is not null)
        {
            parsed.Warn("The whole take is rendered; to keep to its in and out points, use 'rtenc export' with "
                + "--layout binaural.");
        }

        parsed.Output.WriteLine($"Wrote {output} for headphones.");
    }
}
