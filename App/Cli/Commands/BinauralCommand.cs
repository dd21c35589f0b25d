using System.CommandLine;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Cli.Commands;

internal static class BinauralCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("in") { Description = "An AmbiX file of first or second order, or a take." };
        var output = new Argument<string>("out") { Description = "The stereo WAV file to write." };
        var force = new Option<bool>("--force") { Description = "Replaces the output if it exists." };
        var listener = new ListenerOptions();
        var command = new Command("binaural", "Renders an AmbiX file for headphones.") { input, output };
        listener.AddTo(command);
        command.Add(force);
        command.SetAction(parsed =>
        {
            using var interruption = new Interruption();
            string path = parsed.GetRequiredValue(input);
            var job = new BinauralJob(
                AudioReader.HasAudioExtension(path) ? path : TakeFiles.Find(path)?.Ambix ?? path,
                parsed.GetRequiredValue(output),
                listener.SofaPath(parsed),
                listener.Head(parsed),
                parsed.GetValue(force));
            foreach (string warning in BinauralFile.Render(job, null, interruption.Token))
            {
                parsed.InvocationConfiguration.Error.WriteLine($"rtenc: {warning}");
            }

            parsed.InvocationConfiguration.Output.WriteLine($"Wrote {job.OutputPath} for headphones.");
        });
        return command.WithExamples(
            "rtenc binaural Scene-T001_ambix.wav headphones.wav",
            "rtenc binaural Scene-T001_ambix.wav facing-left.wav --yaw 90 --sofa my-ears.sofa");
    }
}
