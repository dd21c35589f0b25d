using System.Globalization;
using System.Text;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Live.Metering;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Cli.Terminal;

/// <summary>
/// The meters and counters of a session, redrawn in place below whatever has been printed. It writes its own escape
/// codes into one buffer, because a widget library's garbage would bring collections that stop the audio thread.
/// </summary>
internal sealed class Dashboard(TextWriter output, string keys)
{
    private const int BarCells = 40;
    private const float BarFloorDb = -60;
    private const float FallDbPerDraw = 1.5f;

    private static readonly CultureInfo Culture = CultureInfo.InvariantCulture;
    private static readonly bool HasColour = string.IsNullOrEmpty(Environment.GetEnvironmentVariable("NO_COLOR"));

    private static readonly string Plain = Style("0"), Dim = Style("2"), Green = Style("32"), Yellow = Style("33");
    private static readonly string Red = Style("31"), Alarm = Style("1;37;41");

    private readonly StringBuilder _text = new();
    private readonly List<float> _shownDb = [];
    private int _lines;

    public void Draw(SessionStatus status, MeterReading meters, SessionSettings settings)
    {
        // Long lines are cut rather than wrapped, so that they can be counted.
        Rewind().Append("\e[?7l");
        for (int input = 0; input < Math.Min(status.Inputs.Count, meters.Inputs.Length); input++)
        {
            _text.Append(Culture, $"Mic {input + 1,-3}");
            Meter(meters.Inputs[input]);
            Flag(status.Inputs[input].HasClipped, " CLIP ");
            Flag(status.Inputs[input].Fault is not null, WordFor(status.Inputs[input].Fault));
            EndLine();
        }

        for (int track = 0; track < Math.Min(status.ExtraTracks.Count, meters.ExtraTracks.Length); track++)
        {
            ReadOnlySpan<char> name = settings.Auxiliary.Tracks[track].Name;
            _text.Append(Culture, $"{name[..Math.Min(name.Length, 7)],-7}");
            Meter(meters.ExtraTracks[track]);
            Flag(status.ExtraTracks[track].HasClipped, " CLIP ");
            EndLine();
        }

        for (int ear = 0; ear < meters.Phones.Length; ear++)
        {
            _text.Append(ear == 0 ? "Left   " : "Right  ");
            Meter(meters.Phones[ear]);
            Flag(ear == 0 && meters.LimiterReductionDb > 1, " LIMITER ");
            EndLine();
        }

        if (status.Inputs.Count > 0)
        {
            Engine(status, settings);
        }

        if (status.ExpectsTimecode)
        {
            Timecode(meters.Timecode);
        }

        Transport(status);
        _text.Append(Culture, $"{Dim}{keys}{Plain}");
        EndLine();
        output.Write(_text.Append("\e[J\e[?7h"));
    }

    public void Erase() => output.Write(Rewind().Append("\e[J"));

    private static string WordFor(IncidentKind? fault) => fault switch
    {
        IncidentKind.DeadInput => " DEAD ",
        IncidentKind.CracklingInput => " CRACKLE ",
        IncidentKind.CopiedInput => " COPY ",
        IncidentKind.ReversedInput => " REVERSED ",
        IncidentKind.LoudInput => " LOUD ",
        IncidentKind.QuietInput => " QUIET ",
        IncidentKind.Hum => " HUM ",
        _ => " WIND ",
    };

    private static string Style(string code) => HasColour ? $"\e[{code}m" : "";

    private StringBuilder Rewind()
    {
        _text.Clear().Append('\r').Insert(0, "\e[A", _lines);
        _lines = 0;
        return _text;
    }

    private void EndLine()
    {
        _text.Append("\e[K\n");
        _lines++;
    }

    private void Flag(bool raised, string word)
    {
        if (raised)
        {
            _text.Append(Culture, $" {Alarm}{word}{Plain}");
        }
    }

    private void Meter(Level level)
    {
        if (_shownDb.Count == _lines)
        {
            _shownDb.Add(Level.FloorDb);
        }

        float db = _shownDb[_lines] = Math.Max(level.PeakDb, _shownDb[_lines] - FallDbPerDraw);
        int lit = (int)Math.Clamp((1 - (db / BarFloorDb)) * BarCells, 0, BarCells);
        _text.Append(db > -3 ? Red : db > -12 ? Yellow : Green).Append('█', lit).Append(Plain)
            .Append(Dim).Append('░', BarCells - lit).Append(Culture, $"{Plain} {db,4:0} dB");
    }

    private void Engine(SessionStatus status, SessionSettings settings)
    {
        if (status.Encoder is EncoderKind.Neural or EncoderKind.Direct)
        {
            _text.Append(Culture, $"{status.Encoder} on {status.Compute}, steps {status.Steps}, ")
                .Append(Culture, $"detail {settings.Encoder.Options.Detail:0.0#}");
        }
        else
        {
            _text.Append(Culture, $"{status.Encoder} encoder");
        }

        _text.Append(Culture, $"   {settings.Monitor.Mode} monitor at {settings.Monitor.LevelDb:0} dB");
        Flag(status.Shed.Count > 0, " REDUCED ");
        Flag(status.IsFallingBack, " FALLBACK ");
        EndLine();
        int latencySamples = status.PhonesLatencySamples + status.Device.RoundTripSamples();
        _text.Append(Culture, $"Latency {1000.0 * latencySamples / status.Device.SampleRate:0.0} ms   ")
            .Append(Culture, $"Load {status.AudioLoad * 100:0}% audio, {status.InferenceLoad * 100:0}% network   ")
            .Append(Culture, $"Late {status.LateBlocks}   Xruns {status.Xruns}");
        EndLine();
    }

    private void Timecode(TimecodeStamp? now)
    {
        _text.Append("Timecode ");
        if (now is { } stamp)
        {
            _text.Append(Culture, $"{stamp.Label()}   {stamp.Rate.FramesPerSecond:0.###} fps")
                .Append(Culture, $"{(stamp.Rate.IsDropFrame ? " DF" : "")}   User bits {stamp.UserBits:X8}");
        }

        Flag(now is not { IsFreeRunning: false }, now is null ? " NONE " : " FREE RUN ");
        EndLine();
    }

    private void Transport(SessionStatus status)
    {
        if (status.State == SessionState.Reconnecting)
        {
            _text.Append(Culture, $"{Alarm} NO DEVICE {Plain} waiting for it to come back");
        }
        else if (status.Playback is { } playback)
        {
            _text.Append(Culture,
                $"Playing {Screen.Clock(playback.PositionSeconds)} of {Screen.Clock(playback.DurationSeconds)}");
        }
        else if (status.Take is { } take)
        {
            _text.Append(
                Culture, $"{Alarm} REC {Screen.Clock(take.Seconds)} {Plain} {take.Name}   Markers {take.Markers}");
        }
        else if (status.Inputs.Count > 0)
        {
            _text.Append(Culture, $"Not recording. Next take: {status.NextTakeName}");
        }

        if (status is { Inputs.Count: > 0, RemainingSeconds: { } remaining })
        {
            _text.Append(Culture, $"   Disk {Screen.Clock(remaining)} left");
        }

        EndLine();
    }
}
