using System.Text.Json;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Settings;

namespace RealtimeEncoder.Desktop.Link;

/// <summary>What the window remembers between starts: a profile's <c>settings.json</c>.</summary>
internal sealed record Preferences
{
    /// <summary>Whether <see cref="Session"/> has ever run, and is therefore opened at the start.</summary>
    public bool IsSetUp { get; init; }

    public required SessionSettings Session { get; init; }

    /// <summary>The last session on real inputs, so that trying the demo loses no mapping or calibration.</summary>
    public SessionSettings? Hardware { get; init; }

    /// <summary>How many outputs the device had when it was chosen.</summary>
    public int DeviceOutputs { get; init; } = 11;

    /// <summary>Searched for plug-ins besides the standard folders.</summary>
    public IReadOnlyList<string> PluginFolders { get; init; } = [];

    public static bool IsDemo(SessionSettings session) =>
        session is { Device.Backend: AudioBackend.File, InputFile: null };

    public static Preferences Defaults()
    {
        string music = Environment.GetFolderPath(Environment.SpecialFolder.MyMusic);
        string home = Environment.GetFolderPath(Environment.SpecialFolder.UserProfile);
        return new Preferences
        {
            Session = new SessionSettings
            {
                Rig = RigLibrary.Presets[0].Document,
                Monitor = new() { Mode = MonitorMode.Direct },
                Recorder = new() { Folder = Path.Combine(music.Length > 0 ? music : home, "RealtimeEncoder") },
            },
        };
    }

    /// <summary>A file that cannot be used is put aside, and <paramref name="warn"/> is told.</summary>
    public static Preferences Load(string profileFolder, Action<string> warn)
    {
        string path = PathIn(profileFolder);
        if (!File.Exists(path))
        {
            return Defaults();
        }

        try
        {
            var stored = StoredSettings.Read(path);
            return new Preferences
            {
                IsSetUp = stored.IsSetUp,
                Session = SessionStorage.Restore(stored.Session, path),
                Hardware = stored.Hardware is { } hardware ? SessionStorage.Restore(hardware, path) : null,
                DeviceOutputs = stored.DeviceOutputs,
                PluginFolders = stored.PluginFolders,
            };
        }
        catch (Exception failure) when (failure is InvalidInputException or JsonException)
        {
            string kept = Path.Combine(profileFolder, $"settings-{DateTime.Now:yyyyMMdd-HHmmss}.json");
            File.Move(path, kept, overwrite: true);
            warn($"The saved settings could not be read and were put aside as '{kept}'; go through Set-up again.");
            return Defaults();
        }
    }

    public void Save(string profileFolder)
    {
        Directory.CreateDirectory(profileFolder);
        new StoredSettings
        {
            IsSetUp = IsSetUp,
            Session = SessionStorage.Store(Session),
            Hardware = Hardware is null ? null : SessionStorage.Store(Hardware),
            DeviceOutputs = DeviceOutputs,
            PluginFolders = PluginFolders,
        }.Write(PathIn(profileFolder));
    }

    private static string PathIn(string profileFolder) => Path.Combine(profileFolder, "settings.json");
}
