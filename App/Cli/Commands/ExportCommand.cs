using System.CommandLine;
using RealtimeEncoder.Cli.Options;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Export;

namespace RealtimeEncoder.Cli.Commands;

internal sealed class ExportCommand
{
    private readonly ConversionArguments _files = new(
        "A take, or a file of AmbiX, FuMa or N3D.",
        "The file to write: .caf for AmbiX CAF, .amb for FuMa, .wav for AmbiX WAV.");

    private readonly Option<string> _order = OptionTypes.Choice("--order", "The order to keep.", ["same", "1", "2"]);
    private readonly FormatOption _format = new("How the samples are stored.");

    public static Command Create()
    {
        var self = new ExportCommand();
        var command = new Command("export", "Converts a take to AmbiX CAF, FuMa or first order.") { self._order };
        self._format.AddTo(command);
        self._files.AddTo(command);
        command.SetAction(self.Run);
        return command.WithExamples(
            "rtenc export takes/Scene-T001 Scene-T001.caf",
            "rtenc export ambix.wav fuma.amb --format pcm24",
            "rtenc export ambix.wav first-order.wav --order 1");
    }

    private void Run(ParseResult parsed)
    {
        (string input, string output, bool force) = _files.Read(parsed);
        var options = new ExportOptions
        {
            Order = parsed.Is(_order, "same") ? null : parsed.Member<AmbisonicOrder>(_order),
            Samples = _format.Read(parsed),
            Convention = _files.Convention(parsed),
            Force = force,
        };
        using var interruption = new Interruption();
        ExportResult result = ProgressLine.Run(
            parsed.Output, "Exporting", bar => AmbisonicExport.Run(input, output, options, bar, interruption.Token));
        parsed.Warn(result.Warnings);
        parsed.Output.WriteLine($"Wrote {output} as {result.Description}.");
    }
}
