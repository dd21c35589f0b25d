using System.CommandLine;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Export;

namespace RealtimeEncoder.Cli.Commands;

internal static class ExportCommand
{
    public static Command Create()
    {
        var input = new Argument<string>("in") { Description = "An AmbiX file, such as a take's, or a FuMa .amb file." };
        var output = new Argument<string>("out")
        {
            Description = "The file to write: .caf for AmbiX CAF, .amb for FuMa, .wav for AmbiX WAV.",
        };
        var order = new Option<int?>("--order") { Description = "The order to keep; the input's unless stated." };
        var bits = new Option<int>("--bits") { Description = "24-bit integers, or 32-bit float (the default)." };
        var force = new Option<bool>("--force") { Description = "Replaces the output if it exists." };
        var command = new Command("export", "Converts a take to AmbiX CAF, FuMa or first order.")
        {
            input, output, order.AcceptOnlyFromAmong("1", "2"), bits.AcceptOnlyFromAmong("24", "32"), force,
        };
        command.SetAction(parsed =>
        {
            using var interruption = new Interruption();
            var options = new ExportOptions
            {
                Order = (AmbisonicOrder?)parsed.GetValue(order),
                Samples = parsed.GetValue(bits) == 24 ? SampleFormat.Pcm24 : SampleFormat.Float32,
                Force = parsed.GetValue(force),
            };
            string path = parsed.GetRequiredValue(output);
            ExportResult result =
                AmbisonicExport.Run(parsed.GetRequiredValue(input), path, options, cancel: interruption.Token);
            parsed.InvocationConfiguration.Error.WriteWarnings(result.Warnings);
            parsed.InvocationConfiguration.Output.WriteLine($"Wrote {path} as {result.Description}.");
        });
        return command.WithExamples(
            "rtenc export Scene-T001_ambix.wav Scene-T001.caf",
            "rtenc export Scene-T001_ambix.wav Scene-T001.amb --bits 24",
            "rtenc export Scene-T001_ambix.wav Scene-T001_first.wav --order 1");
    }
}
