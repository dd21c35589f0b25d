using CommunityToolkit.Mvvm.ComponentModel;
using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Desktop.Recording;

/// <summary>The take that has just ended, to be circled and noted without leaving the meters.</summary>
internal sealed partial class LastTakeModel : ObservableObject
{
    /// <summary>A note is saved when the typing has paused for this long.</summary>
    private static readonly TimeSpan TypingPause = TimeSpan.FromMilliseconds(400);

    private readonly NoticeBoard _notices;
    private TakeSummary? _take;
    private string? _unsavedNote;

    public LastTakeModel(EngineLink link)
    {
        _notices = link.Notices;
        link.Received += message =>
        {
            if (message is TakeClosed closed)
            {
                SaveNote();
                Read(new TakeFiles(closed.Folder, closed.Name));
                Arrived?.Invoke();
            }
        };
    }

    /// <summary>Another take has become the last one.</summary>
    public event Action? Arrived;

    public bool IsEditable => _take is { IsUnfinished: false };

    public string Title => _take is { } take
        ? $"{take.Files.Name.Split('-')[^1]}  {Wording.Clock(Math.Round(take.Seconds))}"
        : "None yet";

    /// <summary>All that happened to it, the worst first. Null if nothing did.</summary>
    public string? Flags => _take?.Flags() is { Count: > 0 } flags ? string.Join("  ·  ", flags) : null;

    public bool IsCircled
    {
        get => _take is { First.IsCircled: true };
        set
        {
            if (value != IsCircled)
            {
                Edit(take => TakeEdits.SetCircled(take, value));
            }
        }
    }

    public string? Note
    {
        get => _unsavedNote ?? _take?.Note;
        set
        {
            if ((value ?? "") != (Note ?? ""))
            {
                _ = SaveAfterPauseAsync(_unsavedNote = value ?? "");
                OnPropertyChanged();
            }
        }
    }

    /// <summary>Saves what has been typed, and takes in what has been done to the take on another page.</summary>
    public void Synchronise()
    {
        SaveNote();
        if (_take is { } take)
        {
            Read(take.Files);
        }
    }

    private async Task SaveAfterPauseAsync(string note)
    {
        await Task.Delay(TypingPause);
        if (note == _unsavedNote)
        {
            SaveNote();
        }
    }

    private void SaveNote()
    {
        if (_unsavedNote is { } note)
        {
            _unsavedNote = null;
            Edit(take => TakeEdits.SetNote(take, note));
        }
    }

    private void Edit(Action<TakeFiles> edit)
    {
        if (_take is { Files: var files })
        {
            _notices.Guard(() => edit(files));
            Read(files);
        }
    }

    private void Read(TakeFiles files)
    {
        try
        {
            _take = TakeSummary.Read(files);
        }
        catch (Exception failure) when (failure is InvalidInputException or IOException or UnauthorizedAccessException)
        {
            // It has been renamed or discarded, or the recorder has said already why it could not be written.
            _take = null;
        }

        OnPropertyChanged(string.Empty);
    }

    [RelayCommand]
    private void Circle() => IsCircled = !IsCircled;
}
