using System.Text.Json;
using System.Text.Json.Nodes;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Formats.Settings;

/// <summary>
/// The window's <c>settings.json</c>, field for field. The names and types here are the format: one may be added, and
/// none may change.
/// </summary>
public sealed record StoredSettings
{
    public const int CurrentVersion = 1;

    public int Version { get; init; } = CurrentVersion;

    public bool IsSetUp { get; init; }

    public required StoredSession Session { get; init; }

    public StoredSession? Hardware { get; init; }

    public int DeviceOutputs { get; init; } = 11;

    public IReadOnlyList<string> PluginFolders { get; init; } = [];

    /// <exception cref="JsonException">A field is missing or of the wrong kind.</exception>
    public static StoredSettings Read(string path)
    {
        JsonItem root = JsonItem.Load(path, "settings file");
        root.RequireVersion(CurrentVersion);
        return root.Element.Deserialize<StoredSettings>(JsonText.Readable) ?? throw new JsonException();
    }

    public void Write(string path) =>
        OutputFile.WriteText(path, JsonSerializer.Serialize(this, JsonText.Readable), force: true);
}

public sealed record StoredSession
{
    /// <summary>A whole rig file.</summary>
    public required JsonObject Rig { get; init; }

    public StoredDevice Device { get; init; } = new();

    public IReadOnlyList<StoredTrack> ExtraTracks { get; init; } = [];

    public int? LtcInput { get; init; }

    public string? InputFile { get; init; }

    public bool Loop { get; init; }

    public bool SilentDemo { get; init; }

    public StoredEncoder<string?> Encoder { get; init; } = new();

    public StoredMonitor Monitor { get; init; } = new();

    public StoredRecorder Recorder { get; init; } = new();

    public double OutputGainDb { get; init; }

    public bool OutputsMuted { get; init; }

    public string? ChainPath { get; init; }
}

public sealed record StoredDevice
{
    /// <summary>Null is the operating system's usual one.</summary>
    public string? Backend { get; init; }

    public string? Device { get; init; }

    public IReadOnlyList<int> Inputs { get; init; } = [1, 2, 3, 4, 5];

    public int AmbisonicChannels { get; init; } = 9;

    public IReadOnlyList<int>? Outputs { get; init; }

    public int? SampleRate { get; init; }

    public int? BlockFrames { get; init; }
}

public sealed record StoredMonitor
{
    public string Mode { get; init; } = "binaural";

    public double LevelDb { get; init; }

    public bool Muted { get; init; }

    public int SoloInput { get; init; } = 1;

    public string? SofaPath { get; init; }

    public StoredHead Head { get; init; } = new();

    public StoredMicrophone Microphone { get; init; } = new();

    public StoredTracker? Tracker { get; init; }
}

public sealed record StoredHead(double YawDegrees = 0, double PitchDegrees = 0, double RollDegrees = 0);

public sealed record StoredMicrophone(
    double AzimuthDegrees = 0, double ElevationDegrees = 0, string Pattern = "cardioid");

public sealed record StoredTracker(
    string Protocol = "osc",
    int? Port = null,
    string Address = "127.0.0.1",
    bool FlipYaw = false,
    bool FlipPitch = false,
    bool FlipRoll = false);

public sealed record StoredRecorder
{
    public string Folder { get; init; } = "takes";

    public string Project { get; init; } = "";

    public string Roll { get; init; } = "";

    public string Scene { get; init; } = "Scene";

    public int? FirstNumber { get; init; }

    public string Note { get; init; } = "";

    public string Format { get; init; } = "float32";

    public double PreRecordSeconds { get; init; }
}
