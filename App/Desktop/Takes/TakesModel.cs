using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Desktop.Takes;

/// <summary>The takes in the recording folder, the newest first.</summary>
internal sealed partial class TakesModel : PanelModel
{
    private readonly IFileDialogs _dialogs;
    private int _readings;

    public TakesModel(EngineLink link, IFileDialogs dialogs)
        : base(link)
    {
        _dialogs = dialogs;
        Player = new PlayerModel(link);
        Jobs = new TakeJobsModel(link, dialogs, Player);
        link.Received += async message =>
        {
            if (message is TakeClosed && IsShown)
            {
                await ReadAsync();
            }
        };
    }

    public PlayerModel Player { get; }

    public TakeJobsModel Jobs { get; }

    public IReadOnlyList<TakeRow> Rows { get; private set; } = [];

    public string Folder => Settings.Recorder.Folder;

    public string Heading => Figures.Count(Rows.Count, "take").ToUpperInvariant();

    public bool IsShown
    {
        get;
        set
        {
            if (SetProperty(ref field, value) && value)
            {
                _ = ReadAsync();
            }
        }
    }

    /// <summary>The list also sets this to null when its rows are replaced, which is not a choice.</summary>
    public TakeRow? Selected
    {
        get => Player.Take;
        set
        {
            Player.Take = value ?? Player.Take;
            OnPropertyChanged();
        }
    }

    private static TakeRow? Read(TakeFiles files, IReadOnlyList<TakeRow> known)
    {
        try
        {
            DateTime written = File.GetLastWriteTimeUtc(files.Json);
            return known.FirstOrDefault(row => row.Files == files && row.Written == written)
                ?? new TakeRow(files, TakeJson.Read(files.Json));
        }
        catch (InvalidInputException)
        {
            return null;
        }
    }

    /// <summary>Its later parts, on a file system with a size limit, have longer names.</summary>
    private bool IsBeingRecorded(TakeRow row) =>
        row.IsUnfinished && Status?.Take is { } take && row.Files.Name.StartsWith(take.Name, StringComparison.Ordinal);

    private async Task ReadAsync() => await Link.Notices.GuardAsync(async () =>
    {
        (int reading, string folder, IReadOnlyList<TakeRow> known) = (++_readings, Folder, Rows);
        (TakeFiles Files, TakeRow? Row)[] found =
            await Task.Run(() => TakeFiles.In(folder).Select(files => (files, Read(files, known))).ToArray());
        if (reading != _readings)
        {
            return;
        }

        foreach ((TakeFiles files, _) in found.Where(take => take.Row is null))
        {
            Link.Notices.Warn($"'{files.Json}' is damaged, so that take is not listed; its audio files are untouched.");
        }

        TakeRow[] rows = [.. found.Select(take => take.Row).OfType<TakeRow>()
            .Where(row => !IsBeingRecorded(row)).OrderByDescending(row => row.Info.Started)];
        TakeRow? newcomer = Player.IsPlaying
            ? null
            : rows.ExceptBy(known.Select(row => row.Files), row => row.Files).FirstOrDefault();
        TakeRow? selected =
            newcomer ?? rows.FirstOrDefault(row => row.Files == Selected?.Files) ?? rows.FirstOrDefault();
        Rows = rows;
        OnPropertyChanged(nameof(Rows));
        Player.Take = selected;
        Refresh();
    });

    [RelayCommand]
    private async Task ChooseFolderAsync()
    {
        if (await _dialogs.FolderAsync("Choose the folder for takes") is { } folder)
        {
            Link.ChangeRecorder(recorder => recorder with { Folder = folder });
            await ReadAsync();
        }
    }

    [RelayCommand]
    private async Task RepairAsync()
    {
        if (Selected is { } take
            && await Link.Notices.GuardAsync(() => Task.Run(() => TakeRecovery.Recover(take.Files))))
        {
            Link.Notices.Tell($"Repaired {take.Files.Name}.");
            await ReadAsync();
        }
    }
}
