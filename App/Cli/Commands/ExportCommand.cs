using System.CommandLine;
using RealtimeEncoder.Cli.Options;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Formats.Export;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Cli.Commands;

internal sealed class ExportCommand
{
    private readonly ConversionArguments _files = new(
        "A take, a folder of takes, or a file of AmbiX, FuMa or N3D.",
        "The file to write: .wav, .caf, .amb (FuMa), .flac, .opus, .mov or .mp4. For many takes, a folder.");

    private readonly DeliveryOptions _delivery = new();
    private readonly Option<bool> _circled = OptionTypes.Flag("--circled", "Only a folder's circled takes.");

    private readonly Option<string> _type = OptionTypes.Choice(
        "--type",
        "The kind of file for a folder's takes.",
        [.. Enum.GetValues<ExportContainer>().Where(kind => !kind.IsFilm()).Select(OptionTypes.Word)]);

    public static Command Create()
    {
        var self = new ExportCommand();
        var command = new Command("export", "Delivers takes as Ambisonics, binaural, stereo, surround or film.");
        self._delivery.AddTo(command);
        command.AddAll(self._circled, self._type);
        self._files.AddTo(command);
        command.SetAction(self.Run);
        return command.WithExamples(
            "rtenc export takes/Scene-T001 Scene-T001.caf",
            "rtenc export takes/Scene-T001 surround.wav --layout 5.1 --loudness -23 --format pcm24",
            "rtenc export ambix.wav first-order.flac --order 1 --from 2.5 --to 60",
            "rtenc export takes/Scene-T001 film.mov --video camera.mov",
            "rtenc export takes/Scene-T001 dailies.wav --layout stereo --with-extras --from 10:20:30:00",
            "rtenc export takes delivery --circled --type opus");
    }

    private static void Print(ParseResult parsed, string output, ExportResult result)
    {
        parsed.Warn(result.Warnings);
        parsed.Output.WriteLine($"Wrote {output} as {result.Description}.");
    }

    private int Run(ParseResult parsed)
    {
        (string input, string output, bool force) = _files.Read(parsed);
        ExportOptions options = _delivery.Read(parsed) with
        {
            Convention = _files.Convention(parsed),
            Inputs = _files.Inputs(parsed),
            Force = force,
        };
        using var interruption = new Interruption();
        if (Directory.Exists(input) && TakeFiles.Find(input) is null)
        {
            return RunBatch(parsed, input, output, options, interruption.Token);
        }

        if (parsed.FirstGiven(_circled, _type) is { } option)
        {
            throw new InvalidInputException($"{option.Name} is for a folder of takes; name one, or leave it out.");
        }

        Print(parsed, output, ProgressLine.Run(
            parsed.Output, "Exporting", bar => AmbisonicExport.Run(input, output, options, bar, interruption.Token)));
        return ExitCode.Success;
    }

    private int RunBatch(
        ParseResult parsed, string takes, string folder, ExportOptions options, CancellationToken cancel)
    {
        if (options.VideoPath is not null)
        {
            throw new InvalidInputException("--video is for one take; name the take that goes with the picture.");
        }

        List<BatchItem> items = [];
        using (var bar = new ProgressLine(parsed.Output, "Exporting"))
        {
            foreach (BatchItem item in BatchExport.Run(
                takes, folder, parsed.GetValue(_circled), parsed.Member<ExportContainer>(_type), options, bar, cancel))
            {
                items.Add(item);
                bar.Above(() =>
                {
                    if (item.Result is { } result)
                    {
                        Print(parsed, item.OutputPath, result);
                    }
                    else
                    {
                        parsed.Warn(item.Failure ?? $"'{item.OutputPath}' is already there; --force replaces it.");
                    }
                });
            }
        }

        parsed.Output.WriteLine(
            $"Exported {items.Count(item => item.Result is not null)} of {Wording.Count(items.Count, "take")}.");
        return items.Any(item => item.Failure is not null) ? ExitCode.Failure : ExitCode.Success;
    }
}
