using System.ComponentModel;
using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Controls;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Desktop.Recording;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Live.Metering;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Desktop.Takes;

/// <summary>
/// Plays the selected take through the engine's monitor, so it turns with the listener's head. With no interface,
/// that is on the computer's own output.
/// </summary>
internal sealed partial class PlayerModel : PanelModel
{
    private int? _soloTrack;
    private bool _isLinear;
    private MeterReading _meters = new();
    private MonitorSettings? _sentMonitor;

    /// <summary>The playhead, as a share of the length, while nothing plays or a seek is on its way.</summary>
    private double _cursor;

    private Task _seeking = Task.CompletedTask;

    public PlayerModel(EngineLink link, MonitorModel monitor)
        : base(link)
    {
        Monitor = monitor;
        Version = Pick(
            () => Take?.Version ?? 1,
            version =>
            {
                Take!.Version = version;
                SwitchOver();
            },
            () => (Take?.Summary.OnDisk.Versions ?? [1]).Select(version => (NameOf(version), version)));
        Solo = Pick(
            () => SoloTrack,
            track =>
            {
                (_cursor, _soloTrack) = (Position, track);
                Seek();
            },
            () => ExtraTracks.Prepend(("The scene", null)));
        link.Changed += FollowMonitor;
        link.Received += message =>
        {
            if (message is MetersRead read && IsPlaying)
            {
                _meters = read.Meters;
                OnPropertyChanged(nameof(Meters));
            }
        };
    }

    /// <summary>The level, head and tracker, which the Record page shows too.</summary>
    public MonitorModel Monitor { get; }

    public TakeRow? Take
    {
        get;
        set
        {
            if (field != value)
            {
                _ = IsPlaying ? Link.SendAsync(new StopPlayback()) : null;
                field?.PropertyChanged -= OnTakeEdited;
                (field, _cursor, _isLinear) = (value, value?.Kept.From ?? 0, false);
                field?.PropertyChanged += OnTakeEdited;
                Refresh();
            }
        }
    }

    public Picker Version { get; }

    /// <summary>Whether the scene is heard, or one extra track alone.</summary>
    public Picker Solo { get; }

    public bool HasExtraTracks => ExtraTracks.Any();

    public bool HasVersions => Take?.Summary.OnDisk.Versions.Count > 1;

    /// <summary>Whether the linear encoding is heard in place of the chosen version. No export follows this.</summary>
    public bool IsLinear
    {
        get => _isLinear && CanCompare;
        set
        {
            if (value != _isLinear)
            {
                _isLinear = value;
                SwitchOver();
            }
        }
    }

    public bool CanCompare => Take is { HasMicrophones: true, Info.Rig: not null } && SoloTrack is null;

    /// <summary>The AmbiX file of the chosen version.</summary>
    public string? Path => Take?.Files.AmbixOf(Take.Version);

    public bool IsPlaying => Link.Playback is not null;

    public bool CanPlay => IsUnlocked && !Link.IsProbing && Take is { IsUnfinished: false };

    /// <summary>Nothing unless a take plays, so that the live microphones are never taken for it.</summary>
    public MeterReading Meters => IsPlaying ? _meters : new();

    public bool LacksOutputs => HasInterface && Monitor.Outputs.IsSilent;

    /// <summary>Why nothing would be heard, if that is so.</summary>
    public string? Caution => Monitor.Muted ? "The headphones are muted"
        : LacksOutputs ? "No headphone outputs are chosen"
        : HasInterface && Status!.Device.Backend == AudioBackend.File ? "There is no sound output"
        : null;

    public string Output => HasInterface ? "On the headphones" : "On the computer's own output";

    public TakeSpan Kept => Take?.Kept ?? TakeSpan.Whole;

    public bool HasPoints => Kept != TakeSpan.Whole;

    public string ButtonName => IsPlaying ? "Pause" : "Play";

    public string Time => $"{Wording.Clock(Position * Take?.Seconds ?? 0)} / {Take?.Length}";

    public double Position
    {
        get => _seeking.IsCompleted && Link.Playback is { DurationSeconds: > 0 } playback
            && Take?.Summary.OnDisk.Has(playback.Path) == true
                ? Math.Min(1, playback.PositionSeconds / playback.DurationSeconds)
                : _cursor;
        set
        {
            if (value != Position)
            {
                _cursor = value;
                Seek();
            }
        }
    }

    private bool HasInterface => Status?.State == SessionState.Running;

    /// <summary>By the numbers that follow those of the microphones.</summary>
    private IEnumerable<(string Label, int? Track)> ExtraTracks =>
        Take is { Info: var info } && (Take.Summary.OnDisk.HasMicrophones ? info.Rig?.Inputs.Count : 0) is { } rig
            ? info.Auxiliary.Tracks.Select((track, index) => ($"Solo {track.Name}", (int?)(rig + index + 1)))
            : [];

    /// <summary>The choice holds from take to take, so that one track can be checked in each.</summary>
    private int? SoloTrack => ExtraTracks.FirstOrDefault(extra => extra.Track == _soloTrack).Track;

    /// <summary>Goes on with what is now chosen, at the same sample.</summary>
    public void SwitchOver()
    {
        _ = IsPlaying ? SendAsync(fromSeconds: null) : null;
        Refresh();
    }

    /// <summary>Lets go of the take's files, which Windows does not move while they are open.</summary>
    public async Task StopAsync()
    {
        if (IsPlaying)
        {
            _cursor = Position;
            await Link.SendAsync(new StopPlayback());
        }
    }

    private string NameOf(int version) => version == 1
        ? "As recorded"
        : $"Version {version}{(Take?.Summary.EncoderOf(version) is { } encoder ? $", {encoder}" : "")}";

    private void OnTakeEdited(object? sender, PropertyChangedEventArgs change) => Refresh();

    /// <summary>The link sends changed settings only to an open device, so the spare output is told here.</summary>
    private void FollowMonitor()
    {
        if (Link.IsOnSpareOutput && Settings.Monitor != _sentMonitor)
        {
            _ = Link.SendAsync(new ChangeSpareOutput(_sentMonitor = Settings.Monitor));
        }
    }

    private Task<bool> SendAsync(double? fromSeconds) => Link.SendAsync(new Play(
        new PlaybackChoice(Path!) { SoloTrack = SoloTrack, IsLinear = IsLinear },
        fromSeconds,
        _sentMonitor = Settings.Monitor));

    private void Seek()
    {
        _seeking = IsPlaying && _seeking.IsCompleted ? PlayFromCursorAsync() : _seeking;
        Refresh();
    }

    /// <summary>A drag moves the cursor faster than files open, so only its latest place is sent.</summary>
    private async Task PlayFromCursorAsync()
    {
        for (double sent = double.NaN; sent != _cursor && Take is { } take;)
        {
            sent = _cursor;
            await SendAsync(sent * take.Seconds);
        }
    }

    [RelayCommand]
    private async Task ToggleAsync()
    {
        if (IsPlaying)
        {
            await StopAsync();
        }
        else if (CanPlay)
        {
            _cursor = _cursor < 1 ? _cursor : 0;
            await (_seeking = PlayFromCursorAsync());
        }
    }

    [RelayCommand]
    private void Compare() => IsLinear = CanCompare && !IsLinear;

    [RelayCommand]
    private void MarkIn() => Take?.SetInPoint(Math.Round(Position * Take.Seconds, 3));

    [RelayCommand]
    private void MarkOut() => Take?.SetOutPoint(Math.Round(Position * Take.Seconds, 3));

    [RelayCommand]
    private void ClearPoints()
    {
        Take?.SetInPoint(null);
        Take?.SetOutPoint(null);
    }
}
