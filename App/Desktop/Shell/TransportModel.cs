using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Formats.Text;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Desktop.Shell;

/// <summary>The record button, the clock and the slate.</summary>
internal sealed partial class TransportModel : PanelModel
{
    private const double LowDiskSeconds = 600;

    private TimecodeStamp? _timecode;
    private bool _wasRecording;

    /// <summary>From Stop in this window until the next take, or until the late words have been taken.</summary>
    private bool _hasStopped;

    public TransportModel(EngineLink link)
        : base(link)
    {
        PreRecord = Pick(
            () => Settings.Recorder.PreRecordSeconds,
            seconds => Link.ChangeRecorder(recorder => recorder with { PreRecordSeconds = seconds }),
            ("Off", 0), ("2 s", 2), ("5 s", 5), ("10 s", RecorderSettings.MaxPreRecordSeconds));
        link.Received += message =>
        {
            if (message is MetersRead read && read.Meters.Timecode != _timecode)
            {
                _timecode = read.Meters.Timecode;
                OnPropertyChanged(nameof(Timecode));
            }
        };
    }

    public bool IsRecording => Link.TakeIsDue;

    public string ButtonName => IsRecording ? "Stop the take" : "Record";

    public string Elapsed => Wording.Clock(Status?.Take?.Seconds ?? 0);

    public string State => (Status?.State, IsRecording) switch
    {
        (null or SessionState.Ended, _) => "NO INPUT",
        (SessionState.Reconnecting, false) => "NO DEVICE",
        (_, false) => "READY",
        _ => Status?.Take is null ? "WAITING" : "RECORDING",
    };

    public bool IsAlarming => IsRecording || Status?.State == SessionState.Reconnecting;

    public string Remaining => Status?.RemainingSeconds is { } seconds ? $"{Figures.Span(seconds)} left" : "";

    public bool IsDiskLow => Status?.RemainingSeconds < LowDiskSeconds;

    public bool ShowsTimecode => Status is { ExpectsTimecode: true };

    public string Timecode => Status?.Timecode is { } slow ? (_timecode ?? slow).Label() : "––:––:––:––";

    public string TimecodeHeading => Status?.Timecode switch
    {
        null => "NO TIMECODE",
        { IsFreeRunning: true } => "TIMECODE RUNS FREE",
        { Rate: var rate } => $"TIMECODE  ·  {rate}",
    };

    public bool IsTimecodeMissing => Status?.Timecode is not { IsFreeRunning: false };

    /// <summary>The number that ends the name of this take or the next, such as T003.</summary>
    public string Take => (Status?.Take?.Name ?? Status?.NextTakeName ?? "–").Split('-')[^1];

    public string NoteHeading => IsOpen ? $"NOTE FOR {Take}" : "NOTE";

    public string NoteHint => IsRecording ? "For this take" : "For the next take";

    public string MarkerLabel => Status?.Take is { Markers: > 0 and var count } ? $"Marker · {count}" : "Marker";

    public Picker PreRecord { get; }

    public string? Project
    {
        get => Settings.Recorder.Project;
        set => Link.ChangeRecorder(recorder => recorder with { Project = value ?? "" });
    }

    public string? Roll
    {
        get => Settings.Recorder.Roll;
        set => Link.ChangeRecorder(recorder => recorder with { Roll = value ?? "" });
    }

    public string? Scene
    {
        get => Settings.Recorder.Scene;
        set => Link.ChangeRecorder(recorder =>
            (value ?? "") == recorder.Scene ? recorder : recorder with { Scene = value ?? "", FirstNumber = null });
    }

    /// <summary>Of the next take, as typed. Empty goes on from the scene's highest, as a new scene does.</summary>
    public string? Number
    {
        get => $"{Settings.Recorder.FirstNumber}";
        set => Link.ChangeRecorder(recorder =>
            recorder with { FirstNumber = int.TryParse(value, out int number) && number > 0 ? number : null });
    }

    public string? Note
    {
        get => Settings.Recorder.Note;
        set => Link.ChangeRecorder(recorder => recorder with { Note = value ?? "" });
    }

    /// <summary>The note is the take's, and does not carry into the next.</summary>
    public async Task StopAsync()
    {
        string note = Settings.Recorder.Note;
        Task<bool> stopping = Link.SendAsync(new StopTake(note));
        (_hasStopped, Note) = (true, "");
        if (!await stopping)
        {
            (_hasStopped, Note) = (false, note + Note);
        }
    }

    /// <summary>Removes and returns what has been typed since Stop, while the take's files were being closed.</summary>
    public string TakeLateWords()
    {
        string late = _hasStopped ? Settings.Recorder.Note : "";
        (_hasStopped, Note) = (false, Settings.Recorder.Note[late.Length..]);
        return late;
    }

    protected override void Refresh()
    {
        // A full disk or another window may end a take too.
        bool hasEnded = _wasRecording && !IsRecording && !_hasStopped;
        _hasStopped &= _wasRecording || !IsRecording;
        _wasRecording = IsRecording;
        if (hasEnded)
        {
            Note = "";
        }

        base.Refresh();
    }

    [RelayCommand]
    private async Task StartAsync()
    {
        _hasStopped = false;
        await Link.SendAsync(new StartTake(Settings.Recorder));
    }

    [RelayCommand]
    private Task ToggleAsync() => IsRecording ? StopAsync() : StartAsync();

    [RelayCommand(AllowConcurrentExecutions = true)]
    private Task MarkAsync() => IsOpen ? Link.SendAsync(new AddMarker()) : Task.CompletedTask;
}
