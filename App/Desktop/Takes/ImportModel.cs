using System.Collections.ObjectModel;
using CommunityToolkit.Mvvm.ComponentModel;
using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Import;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Recordings;
using RealtimeEncoder.Formats.Rigs;
using RealtimeEncoder.Formats.Text;

namespace RealtimeEncoder.Desktop.Takes;

/// <summary>One sentence about a recording that has been imported, or has not.</summary>
internal sealed record ImportLine(string Text, bool IsWarning, bool IsError);

/// <summary>Makes takes of a recorder's card, in the folder that is shown.</summary>
internal sealed partial class ImportModel : PanelModel
{
    private readonly IFileDialogs _dialogs;
    private readonly TakeJobsModel _jobs;
    private readonly Func<string> _folder;
    private readonly Func<Task> _imported;
    private IReadOnlyList<string> _sources = [];

    /// <summary>Null until the user has chosen, and then the recorder's rig if there is a recorder.</summary>
    private RigChoice? _rig;
    private RigChoice? _loaded;

    /// <param name="imported">Is called after each new take.</param>
    public ImportModel(
        EngineLink link, IFileDialogs dialogs, TakeJobsModel jobs, Func<string> folder, Func<Task> imported)
        : base(link)
    {
        (_dialogs, _jobs, _folder, _imported) = (dialogs, jobs, folder, imported);
        Rig = Pick(
            () => Chosen?.Label,
            label =>
            {
                _rig = Rigs.First(rig => rig.Label == label);
                Refresh();
            },
            () => Rigs.Select(rig => (rig.Label, (string?)rig.Label)));
    }

    public Picker Rig { get; }

    public RecipeModel Recipe => _jobs.Recipe;

    [ObservableProperty]
    public partial bool IsShown { get; set; }

    /// <summary>As typed, like the next two. Empty leaves it to the tracks' names.</summary>
    [ObservableProperty]
    public partial string? Microphones { get; set; }

    [ObservableProperty]
    public partial string? Extras { get; set; }

    [ObservableProperty]
    public partial string? Timecode { get; set; }

    public string Source => _sources is [] ? "Choose one, or drop it on the window" : string.Join(", ", _sources);

    public bool CanStart => _sources.Count > 0 && Chosen is not null && IsUnlocked;

    public ObservableCollection<ImportLine> Lines { get; } = [];

    /// <summary>A wrong rig gives a wrong scene, so none is assumed unless the user has set one up.</summary>
    private RigChoice? Chosen => _rig ?? (HasOwnRig ? Rigs.First() : null);

    private bool HasOwnRig => Link.Profile.Preferences.Hardware is not null;

    private IEnumerable<RigChoice> Rigs =>
    [
        new($"As on the Rig page: {Settings.Rig.Geometry.Name}", () => Settings.Rig),
        .. _loaded is null ? [] : (RigChoice[])[_loaded],
        .. RigLibrary.Presets.Select(preset => new RigChoice(preset.Document.Geometry.Name, () => preset.Document)),
        .. Enum.GetValues<AmbisonicConvention>().Cast<AmbisonicConvention?>().Prepend(null).Select(convention =>
            new RigChoice(Remedies.NoRig(convention?.ToString()), () => null, convention)),
    ];

    /// <summary>Opens the panel with some cards, folders or files.</summary>
    public void Offer(IReadOnlyList<string> sources)
    {
        (_sources, IsShown) = (sources, true);
        Refresh();
    }

    private static int[]? Channels(string? typed, string name) => string.IsNullOrWhiteSpace(typed) ? null
        : NumberList.Parse(typed, least: 1)
        ?? throw new InvalidInputException(
            $"The {name} '{typed}' are no list of channels; type one such as 1-5 or 1,2,4.");

    [RelayCommand]
    private void Toggle() => IsShown = !IsShown;

    [RelayCommand]
    private async Task ChooseFolderAsync() =>
        Offer(await _dialogs.FolderAsync("Choose the card or folder") is { } folder ? [folder] : _sources);

    [RelayCommand]
    private async Task ChooseFileAsync() =>
        Offer(await _dialogs.OpenAsync("Choose the recording") is { } file ? [file] : _sources);

    [RelayCommand]
    private async Task LoadRigAsync()
    {
        if (await _dialogs.OpenAsync("Choose the rig file", "json") is { } path)
        {
            Link.Notices.Guard(() =>
            {
                RigDocument rig = RigFile.Load(path);
                _rig = _loaded = new RigChoice(Path.GetFileName(path), () => rig);
                Link.Notices.Warn(rig.Warnings);
            });
            Refresh();
        }
    }

    [RelayCommand]
    private Task<bool> StartAsync() => Link.Notices.GuardAsync(async () =>
    {
        var job = new ImportJob(_sources, _folder())
        {
            Rig = Chosen!.Document(),
            Convention = Chosen.Convention,
            Encoder = Recipe.Encoder,
            ChainPath = Recipe.ChainPath,
            Channels = new MicrophoneChoice(Channels(Microphones, "microphones")),
            ExtraInputs = Channels(Extras, "extra tracks"),
            LtcInput = string.IsNullOrWhiteSpace(Timecode) ? null
                : NumberList.Parse(Timecode, least: 1) is [var only] ? only
                : throw new InvalidInputException($"The timecode '{Timecode}' is no channel; type its number, from 1."),
        };
        Lines.Clear();
        List<ImportedItem> items = [];
        IProgress<ImportedItem> show = new Progress<ImportedItem>(Show);
        bool isWhole = await _jobs.RunAsync("Importing", (progress, cancel) =>
        {
            foreach (ImportedItem item in new Importer(job).Run(progress, cancel))
            {
                items.Add(item);
                show.Report(item);
            }

            return ([], ImportedItem.Tally(items));
        });
        Lines.Add(new(
            isWhole ? ImportedItem.Tally(items) : "The import has stopped. Press Import to go on with it.",
            IsWarning: !isWhole,
            IsError: false));
        if (!IsShown && Lines.Any(line => line.IsWarning || line.IsError))
        {
            Link.Notices.Warn("The import had trouble; press Import under Takes to read what it was.");
        }

        await _imported();
    });

    private void Show(ImportedItem item)
    {
        Lines.Add(new(
            item.Summary,
            IsWarning: item.Outcome == ImportOutcome.Skipped,
            IsError: item.Outcome == ImportOutcome.Failed));
        foreach (string warning in item.Warnings)
        {
            Lines.Add(new($"{item.Take?.Name}: {warning}", IsWarning: true, IsError: false));
        }

        _ = item.Outcome == ImportOutcome.Imported ? _imported() : null;
    }

    private sealed record RigChoice(string Label, Func<RigDocument?> Document, AmbisonicConvention? Convention = null);
}
