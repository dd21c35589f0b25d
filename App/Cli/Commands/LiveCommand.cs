using System.CommandLine;
using RealtimeEncoder.Cli.Terminal;
using RealtimeEncoder.Engine.Devices;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Cli.Commands;

internal sealed class LiveCommand
{
    private const double MaxDurationSeconds = 10_000_000;

    private static readonly RecorderSettings Standard = new();

    private readonly RigOptions _rig = new("A rig file, or a name from 'rtenc rigs'.", required: true);
    private readonly DeviceOptions _device = new();
    private readonly EncoderOptions _encoder = new();
    private readonly MonitorOptions _monitor = new();

    private readonly Option<string?> _record =
        new("--record") { Description = "Starts a take in this folder at once.", HelpName = "dir" };

    private readonly Option<string?> _takes = new("--takes")
    {
        Description = $"Where takes go when the R key starts them. [default: {Standard.Folder}]",
        HelpName = "dir",
    };

    private readonly Option<string?> _scene =
        new("--scene") { Description = $"Names the takes. [default: {Standard.Scene}]", HelpName = "name" };

    private readonly Option<string?> _note = new("--note") { Description = "Goes into every take.", HelpName = "text" };

    private readonly Option<string> _format =
        OptionTypes.Choice(
            "--format", "Of the AmbiX and binaural files; the microphones stay float.", ["float", "pcm24"]);

    private readonly Option<double?> _preRecord = OptionTypes.Number(
        "--pre-record", "seconds", "Begins a take this long before R is pressed.",
        0, RecorderSettings.MaxPreRecordSeconds);

    private readonly Option<double?> _duration =
        OptionTypes.Number("--duration", "seconds", "Stops after this much input.", 0.001, MaxDurationSeconds);

    private readonly Option<string?> _stats =
        new("--stats") { Description = "Writes latency, late frames and xruns as JSON at the end.", HelpName = "file" };

    private readonly Option<double?> _outputGain = OptionTypes.Number(
        "--output-gain", "dB", "Of the AmbiX outputs alone.",
        SessionSettings.MinOutputGainDb, SessionSettings.MaxOutputGainDb);

    public static Command Create()
    {
        var self = new LiveCommand();
        var command = new Command("live", "Encodes live microphones to AmbiX outputs, headphones and takes.");
        self._rig.AddTo(command);
        self._device.AddTo(command);
        command.AddAll(self._record, self._takes, self._scene, self._note, self._format, self._preRecord);
        command.AddAll(self._duration, self._stats, self._outputGain);
        self._encoder.AddTo(command);
        self._monitor.AddTo(command);
        command.SetAction(self.Run);
        return command.WithExamples(
            "rtenc live --rig my-rig.json --scene Forest --pre-record 5",
            "rtenc live --rig tetra --backend asio --device Focusrite --inputs 1,2,5,6,8 --record takes",
            "rtenc live --rig tetra --backend file --input mics.wav --record takes --stats stats.json");
    }

    /// <summary>One line on what has been opened.</summary>
    public static string Describe(LiveSession session)
    {
        (SessionStatus status, DeviceFormat device) = (session.CurrentStatus, session.CurrentStatus.Device);
        string compute = status.Compute is null ? "" : $" on {status.Compute} ({status.ComputeReason})";
        return $"{device.Name}: {device.SampleRate} Hz, buffer {device.BlockFrames}, " +
            $"order {(int)session.Settings.Encoder.Order}, {OptionTypes.Word(status.Encoder)} encoder{compute}, " +
            $"{1000.0 * status.PhonesLatencySamples / device.SampleRate:0.0} ms to the headphones.";
    }

    /// <summary>Failure if the device did not last, or a take was cut short by its disk.</summary>
    public static int Outcome(LiveSession session, IEnumerable<TakeResult> takes) =>
        session.Ended.Result.Reason == DeviceEndReason.InputEnded && takes.All(take => take.Failure is null)
            ? ExitCode.Success
            : ExitCode.Failure;

    private static string? DescribeRouting(DeviceFormat device) => device switch
    {
        { Backend: AudioBackend.File or AudioBackend.Jack } => null,
        { Outputs: [0, .., 0, 0] } => "Nothing goes to the device's outputs.",
        { Outputs: [0, .., int left, int right] } =>
            $"The headphones are on outputs {left} and {right}; the Ambisonics goes only to the take.",
        { Outputs: [.., 0, 0] } => $"AmbiX is on outputs {string.Join(',', device.Outputs.SkipLast(2))}.",
        { Outputs: [.., int left, int right] } =>
            $"AmbiX is on outputs {string.Join(',', device.Outputs.SkipLast(2))}, headphones on {left},{right}.",
        _ => null,
    };

    private int Run(ParseResult parsed)
    {
        SessionSettings settings = ReadSettings(parsed);
        string? stats = parsed.GetValue(_stats);
        if (stats is not null)
        {
            StatsFile.Check(stats, mayCreate: parsed.GetValue(_record));
        }

        TextWriter output = parsed.InvocationConfiguration.Output;
        using var interruption = new Interruption();
        using var session = new LiveSession(settings);
        using var console = new SessionConsole(session, parsed.InvocationConfiguration, LiveKeys.Help);
        output.WriteLine(Describe(session));
        if (DescribeRouting(session.CurrentStatus.Device) is { } routing)
        {
            output.WriteLine(routing);
        }

        interruption.Token.ThrowIfCancellationRequested();
        session.Start(record: parsed.Has(_record), parsed.GetValue(_duration) ?? double.PositiveInfinity);
        console.Run(new LiveKeys(session).Press, interruption.Token);

        SessionStatus end = session.CurrentStatus;
        if (stats is not null)
        {
            StatsFile.Write(stats, end, console.Takes);
        }

        output.WriteLine($"Ran for {(double)end.Frames / end.Device.SampleRate:0.0} s: " +
            $"{end.LateBlocks} of {end.Blocks} frames late, {end.Xruns} xruns, {end.DroppedFrames} samples dropped.");
        return Outcome(session, console.Takes);
    }

    private SessionSettings ReadSettings(ParseResult parsed) => _device.Apply(parsed, new SessionSettings
    {
        Rig = _rig.Override(parsed, _rig.Load(parsed)!),
        Encoder = _encoder.Read(parsed),
        ChainPath = _encoder.ChainPath(parsed),
        Monitor = _monitor.Read(parsed),
        OutputGainDb = parsed.GetValue(_outputGain) ?? 0,
        Recorder = new RecorderSettings
        {
            Folder = parsed.GetValue(_record) ?? parsed.GetValue(_takes) ?? Standard.Folder,
            Scene = parsed.GetValue(_scene) ?? Standard.Scene,
            Note = parsed.GetValue(_note) ?? "",
            Format = parsed.Is(_format, "pcm24") ? SampleFormat.Pcm24 : SampleFormat.Float32,
            PreRecordSeconds = parsed.GetValue(_preRecord) ?? 0,
        },
    });
}
