using System.CommandLine;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Monitoring.Tracking;

namespace RealtimeEncoder.Cli.Commands;

/// <summary>The headphone options of every command that plays sound.</summary>
internal sealed class MonitorOptions
{
    private readonly ListenerOptions _listener = new();

    private readonly Option<MonitorMode?> _mode = new("--monitor")
    {
        Description = "What the headphones play; direct is a linear feed under 10 ms. [default: binaural]",
        HelpName = "binaural|direct|stereo|mic|solo",
    };

    private readonly Option<double> _level = new("--monitor-level")
    {
        Description = $"Headphone level, from {MonitorSettings.MinLevelDb} to {MonitorSettings.MaxLevelDb}.",
        HelpName = "dB",
    };

    private readonly Option<int?> _solo = new("--solo")
    {
        Description = "Plays one of the rig's microphones alone, counted from 1.",
        HelpName = "n",
    };

    private readonly Option<double> _azimuth =
        ListenerOptions.Angle("--mic-azimuth", "Aims the virtual microphone to the left.");

    private readonly Option<double> _elevation =
        ListenerOptions.Angle("--mic-elevation", "Aims the virtual microphone upwards.");

    private readonly Option<PickupPattern> _pattern = new("--mic-pattern")
    {
        Description = "The virtual microphone's pattern. [default: cardioid]",
        HelpName = "omni|cardioid|supercardioid|figure8|narrow",
    };

    private readonly Option<TrackerProtocol?> _tracker = new("--head-tracker")
    {
        Description = "Listens for a head tracker over UDP.",
        HelpName = "osc|opentrack",
    };

    private readonly Option<int?> _port = new("--tracker-port")
    {
        Description = "The tracker's UDP port. [default: 9000 for osc, 4242 for opentrack]",
        HelpName = "port",
    };

    private readonly Option<string?> _address = new("--tracker-address")
    {
        Description = $"Where to listen; 0.0.0.0 lets other computers in. [default: {TrackerSettings.Loopback}]",
        HelpName = "address",
    };

    private readonly Option<string?> _flip = new("--tracker-flip")
    {
        Description = "The tracker's axes that turn the wrong way.",
        HelpName = "yaw,pitch,roll",
    };

    public void AddTo(Command command)
    {
        foreach (Option option in (Option[])[_mode, _level, _solo, _azimuth, _elevation, _pattern])
        {
            command.Add(option);
        }

        _listener.AddTo(command);
        foreach (Option option in (Option[])[_tracker, _port, _address, _flip])
        {
            command.Add(option);
        }
    }

    public MonitorSettings Read(ParseResult parsed) => new()
    {
        Mode = Mode(parsed),
        LevelDb = parsed.GetValue(_level),
        SoloInput = parsed.GetValue(_solo) ?? 1,
        SofaPath = _listener.SofaPath(parsed),
        Head = _listener.Head(parsed),
        Microphone = new VirtualMicrophone(
            ListenerOptions.Degrees(parsed, _azimuth),
            ListenerOptions.Degrees(parsed, _elevation),
            parsed.GetValue(_pattern)),
        Tracker = Tracker(parsed),
    };

    private static Option? FirstGiven(ParseResult parsed, params Option[] options) =>
        options.FirstOrDefault(option => parsed.GetResult(option) is { Implicit: false });

    /// <summary>The options of one mode select it, and are refused with another.</summary>
    private MonitorMode Mode(ParseResult parsed)
    {
        Option? solo = FirstGiven(parsed, _solo);
        Option? microphone = FirstGiven(parsed, _azimuth, _elevation, _pattern);
        MonitorMode mode = parsed.GetValue(_mode)
            ?? (solo is not null ? MonitorMode.Solo : microphone is not null ? MonitorMode.Mic : MonitorMode.Binaural);
        Option? stray = (mode == MonitorMode.Solo ? null : solo) ?? (mode == MonitorMode.Mic ? null : microphone);
        return stray is null
            ? mode
            : throw new InvalidInputException(
                $"{stray.Name} has no effect on the {mode.ToString().ToLowerInvariant()} monitor; leave it out.");
    }

    private TrackerSettings? Tracker(ParseResult parsed)
    {
        if (parsed.GetValue(_tracker) is not { } protocol)
        {
            return FirstGiven(parsed, _port, _address, _flip) is { } stray
                ? throw new InvalidInputException($"{stray.Name} needs --head-tracker osc or --head-tracker opentrack.")
                : null;
        }

        string[] flips = (parsed.GetValue(_flip) ?? "").ToLowerInvariant()
            .Split(',', StringSplitOptions.RemoveEmptyEntries | StringSplitOptions.TrimEntries);
        if (flips.Except(["yaw", "pitch", "roll"]).FirstOrDefault() is { } unknown)
        {
            throw new InvalidInputException($"'{unknown}' is not an axis; --tracker-flip takes yaw, pitch and roll.");
        }

        return new TrackerSettings(protocol)
        {
            Port = parsed.GetValue(_port),
            Address = parsed.GetValue(_address) ?? TrackerSettings.Loopback,
            FlipYaw = flips.Contains("yaw"),
            FlipPitch = flips.Contains("pitch"),
            FlipRoll = flips.Contains("roll"),
        };
    }
}
