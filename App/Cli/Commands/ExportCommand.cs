using System.CommandLine;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Export;

namespace RealtimeEncoder.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("in") { Description = "An AmbiX file, a take, or a FuMa .amb file." };
        var output = new Argument<string>("out")
        {
            Description = "The file to write: .caf for AmbiX CAF, .amb for FuMa, .wav for AmbiX WAV.",
        };
        var order = OptionTypes.Choice("--order", "The order to keep.", ["same", "1", "2"]);
        var format = OptionTypes.Choice("--format", "How the samples are stored.", ["float", "pcm24"]);
        var force = new Option<bool>("--force") { Description = "Replaces the output if it exists." };
        var command = new Command("export", "Converts a take to AmbiX CAF, FuMa or first order.")
        {
            input, output, order, format, force,
        };
        command.SetAction(parsed =>
        {
            using var interruption = new Interruption();
            var options = new ExportOptions
            {
                Order = parsed.Is(order, "same") ? null : parsed.Member<AmbisonicOrder>(order),
                Samples = parsed.Is(format, "pcm24") ? SampleFormat.Pcm24 : SampleFormat.Float32,
                Force = parsed.GetValue(force),
            };
            string path = parsed.GetRequiredValue(output);
            string source = parsed.GetRequiredValue(input);
            bool isTake = !File.Exists(source) || source.EndsWith(".json", StringComparison.OrdinalIgnoreCase);
            ExportResult result;
            using (var bar = new ProgressLine(parsed.InvocationConfiguration.Output, "Exporting"))
            {
                source = isTake ? TakeFiles.Find(source)?.Ambix ?? source : source;
                result = AmbisonicExport.Run(source, path, options, bar, interruption.Token);
            }

            parsed.InvocationConfiguration.Error.WriteWarnings(result.Warnings);
            parsed.InvocationConfiguration.Output.WriteLine($"Wrote {path} as {result.Description}.");
        });
        return command.WithExamples(
            "rtenc export Scene-T001_ambix.wav Scene-T001.caf",
            "rtenc export Scene-T001_ambix.wav Scene-T001.amb --format pcm24",
            "rtenc export Scene-T001_ambix.wav Scene-T001_first.wav --order 1");
    }
}
