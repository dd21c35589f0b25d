using System.CommandLine;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Sofa;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Cli.Commands;

internal static class BinauralCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("in") { Description = "An AmbiX file of first or second order." };
        var output = new Argument<string>("out") { Description = "The stereo WAV file to write." };
        var force = new Option<bool>("--force") { Description = "Replaces the output if it exists." };
        var listener = new ListenerOptions();
        var command = new Command("binaural", "Renders an AmbiX file for headphones.") { input, output };
        listener.AddTo(command);
        command.Add(force);
        command.SetAction(parsed =>
        {
            using var interruption = new Interruption();
            using var reader = AudioReader.Open(parsed.GetRequiredValue(input));
            Warn(reader, parsed.InvocationConfiguration.Error);
            string? sofa = listener.SofaPath(parsed);
            Hrtf hrtf = sofa is null ? Hrtf.Kemar : SofaFile.Load(sofa);

            string path = parsed.GetRequiredValue(output);
            string[] inputs = sofa is null ? [.. reader.Paths] : [.. reader.Paths, sofa];
            using var file = OutputFile.Create(path, parsed.GetValue(force), inputs);
            BinauralFile.Render(reader, file.Stream, hrtf, listener.Head(parsed), interruption.Token);
            file.Commit();
            parsed.InvocationConfiguration.Output.WriteLine($"Wrote {path} for headphones (HRTF: {hrtf.Name}).");
        });
        return command.WithExamples(
            "rtenc binaural Scene-T001_ambix.wav headphones.wav",
            "rtenc binaural Scene-T001_ambix.wav facing-left.wav --yaw 90 --sofa my-ears.sofa");
    }

    private static void Warn(AudioReader reader, TextWriter error)
    {
        foreach (string warning in reader.Warnings)
        {
            error.WriteLine($"rtenc: {warning}");
        }

        if (BinauralFile.OrderOf(reader).Channels() < reader.Channels)
        {
            error.WriteLine($"rtenc: Only the first two orders of the {reader.Channels} channels are rendered.");
        }
    }
}
