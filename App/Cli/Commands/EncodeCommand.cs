using System.CommandLine;
using System.Diagnostics;
using RealtimeEncoder.Cli.Options;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Offline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Cli.Commands;

internal sealed class EncodeCommand
{
    private readonly Argument<string[]> _paths = new("paths")
    {
        Description = "A recording, several mono files, a take or a folder; then the file or folder to write.",
        HelpName = "in... out",
        Arity = new ArgumentArity(1, 1000),
    };

    private readonly RigOptions _rig = new("A rig file or a name from 'rtenc rigs'. A take brings its own.");
    private readonly EncoderOptions _encoder = new();

    private readonly Option<string?> _inputs = new("--inputs")
    {
        Description = "The channel of each microphone in a wider file, from 1.",
        HelpName = "list",
    };

    private readonly Option<bool> _force = OptionTypes.Force();

    public static Command Create()
    {
        var self = new EncodeCommand();
        var command = new Command("encode", "Encodes recorded microphones to AmbiX.") { self._paths };
        self._rig.AddTo(command);
        command.Add(self._inputs);
        self._encoder.AddTo(command);
        command.Add(self._force);
        command.SetAction(self.Run);
        return command.WithExamples(
            "rtenc encode mics.wav ambix.wav --rig tetra",
            "rtenc encode polywav.wav ambix.wav --rig my-rig.json --inputs 3,4,5,6,8 --order 1",
            "rtenc encode takes/Scene-T001_mics.wav better.wav --steps 4",
            "rtenc encode card/ encoded/ --rig my-rig.json");
    }

    private static string Summary(EncodeJob job, EncodeResult result) =>
        $"Wrote {job.OutputPath}: {result.Seconds:0.0} s, order {(int)job.Encoder.Order}, "
        + $"{OptionTypes.Word(job.Encoder.Kind)}{(result.Compute is null ? "" : $" on {result.Compute}")}";

    /// <summary>Several paths are the tracks of one recording.</summary>
    private static RecordedInput Recording(string[] paths) => paths switch
    {
        [string only] => RecordedInput.Named(TakeArgument.Existing(only)),
        _ when paths.All(path => TakeFiles.Find(path) is not null) => throw new InvalidInputException(
            "Several takes are named; to encode them all, name their folder and then the folder to write to."),
        _ when Array.Find(paths, path => !Path.Exists(path)) is { } absent => throw new InvalidInputException(
            $"The recording '{absent}' does not exist; the output comes last, and a rig needs --rig before it."),
        _ => new RecordedInput("", paths),
    };

    private int Run(ParseResult parsed)
    {
        if (parsed.GetRequiredValue(_paths) is not [.. [_, ..] inputs, string output])
        {
            throw new InvalidInputException("The output is missing; name the recording and then the file to write.");
        }

        using var interruption = new Interruption();
        RigDocument? rig = _rig.Load(parsed);
        if (inputs is [string folder] && Directory.Exists(folder))
        {
            return EncodeFolder(parsed, folder, output, rig, interruption.Token);
        }

        EncodeJob job = Job(parsed, Recording(inputs), output, rig);
        var clock = Stopwatch.StartNew();
        EncodeResult result =
            ProgressLine.Run(parsed.Output, "Encoding", bar => FileEncoder.Encode(job, bar, interruption.Token));
        parsed.Warn(result.Warnings);
        parsed.Output.WriteLine($"{Summary(job, result)}, in {clock.Elapsed.TotalSeconds:0.0} s.");
        return ExitCode.Success;
    }

    /// <summary>A recording that cannot be encoded is reported, and does not stop the others.</summary>
    private int EncodeFolder(ParseResult parsed, string from, string to, RigDocument? rig, CancellationToken cancel)
    {
        var folder = new FolderEncoder(from, to);
        int refused = 0;
        using (var bar = new ProgressLine(parsed.Output, "Encoding"))
        {
            folder.Encode(
                (input, output) => Job(parsed, input, output, rig),
                (job, result) => bar.Above(() =>
                {
                    parsed.Warn(result.Warnings.Select(warning => $"{job.InputPaths[0]}: {warning}"));
                    parsed.Output.WriteLine($"{Summary(job, result)}.");
                }),
                refusal => bar.Above(() =>
                {
                    refused++;
                    parsed.Warn(refusal.Message);
                }),
                bar,
                cancel);
        }

        parsed.Output.WriteLine($"Encoded {folder.Count - refused} of {folder.Count} recordings.");
        return refused == 0 ? ExitCode.Success : ExitCode.BadInput;
    }

    private EncodeJob Job(ParseResult parsed, RecordedInput input, string output, RigDocument? rig)
    {
        rig ??= input.Take is { } take ? TakeJson.ReadRig(take.Json) : throw new InvalidInputException(
            $"'{input.Paths[0]}' does not say which rig recorded it; name one with --rig (see 'rtenc rigs').");
        return new EncodeJob(input.Paths, output, _rig.Override(parsed, rig))
        {
            Encoder = _encoder.Read(parsed),
            Inputs = parsed.Channels(_inputs),
            ChainPath = _encoder.ChainPath(parsed),
            Force = parsed.GetValue(_force),
            Sources = [.. new[] { _rig.Name(parsed), input.Take?.Json, rig.Responses?.Path }.OfType<string>()],
        };
    }
}
