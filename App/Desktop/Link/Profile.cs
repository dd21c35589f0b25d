using Avalonia.Threading;

namespace RealtimeEncoder.Desktop.Link;

/// <summary>A folder of settings. Changes are saved once they pause, so dragging a slider writes one file.</summary>
internal sealed class Profile : IDisposable
{
    private readonly DispatcherTimer _unsaved = new() { Interval = TimeSpan.FromSeconds(0.5) };
    private readonly NoticeBoard _notices;
    private Preferences _preferences;

    public Profile(string folder, NoticeBoard notices)
    {
        (Folder, _notices) = (Path.GetFullPath(folder), notices);
        _preferences = Preferences.Defaults();
        notices.Guard(() => _preferences = Preferences.Load(Folder, notices.Warn));
        _unsaved.Tick += (_, _) => Save();
    }

    public string Folder { get; }

    public Preferences Preferences
    {
        get => _preferences;
        set
        {
            _preferences = value;
            _unsaved.Start();
        }
    }

    /// <summary>The chain file that holds the rack until the user names another.</summary>
    public string OwnChain()
    {
        string path = Path.Combine(Folder, "chain.json");
        if (!File.Exists(path))
        {
            Directory.CreateDirectory(Folder);
            File.WriteAllText(path, """{ "version": 1, "plugins": [] }""");
        }

        return path;
    }

    public void Dispose()
    {
        if (_unsaved.IsEnabled)
        {
            Save();
        }
    }

    private void Save()
    {
        _unsaved.Stop();
        _notices.Guard(() => _preferences.Save(Folder));
    }
}
