using CommunityToolkit.Mvvm.ComponentModel;
using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Export;
using RealtimeEncoder.Formats.Rigs.Import;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Desktop.Takes;

/// <summary>Shows the progress of work on another thread, and then its warnings and what it has written.</summary>
internal delegate Task JobRunner(
    string activity, string output, Func<IProgress<double>, CancellationToken, IReadOnlyList<string>> work);

/// <summary>Delivers the selected take, the circled ones, or all.</summary>
internal sealed partial class ExportModel : PanelModel
{
    private static readonly (string Label, Kind Value)[] Kinds =
    [
        ("AmbiX CAF", new(ExportLayout.Ambix, ExportContainer.Caf)),
        ("AmbiX WAV", new(ExportLayout.Ambix, ExportContainer.Wav)),
        ("AmbiX Opus", new(ExportLayout.Ambix, ExportContainer.Opus)),
        ("FuMa .amb", new(ExportLayout.Ambix, ExportContainer.Amb)),
        ("First-order AmbiX WAV", new(ExportLayout.Ambix, ExportContainer.Wav, AmbisonicOrder.First)),
        ("First-order AmbiX FLAC", new(ExportLayout.Ambix, ExportContainer.Flac, AmbisonicOrder.First)),
        ("First-order AmbiX Opus", new(ExportLayout.Ambix, ExportContainer.Opus, AmbisonicOrder.First)),
        ("Binaural WAV, as monitored", new(ExportLayout.Binaural, ExportContainer.Wav)),
        .. Compressed("Binaural", ExportLayout.Binaural),
        .. InEveryFile("Stereo", ExportLayout.Stereo),
        .. InEveryFile("Virtual microphone", ExportLayout.Microphone),
        .. InEveryFile("5.1", ExportLayout.Surround51),
        .. InEveryFile("7.1", ExportLayout.Surround71),
        ("7.1.4 WAV", new(ExportLayout.Surround714, ExportContainer.Wav)),
    ];

    private readonly IFileDialogs _dialogs;
    private readonly PlayerModel _player;
    private readonly JobRunner _run;
    private Kind _kind = Kinds[0].Value;
    private Scope _scope;
    private SampleFormat? _samples;
    private int? _rate;
    private PickupPattern _pattern;
    private TakeFiles? _trimmed;

    public ExportModel(EngineLink link, IFileDialogs dialogs, PlayerModel player, JobRunner run)
        : base(link)
    {
        (_dialogs, _player, _run) = (dialogs, player, run);
        Format = Pick(() => _kind, kind => Choose(() => _kind = kind), Kinds);
        Takes = Pick(
            () => _scope,
            scope => Choose(() => _scope = scope),
            ("This take", Scope.Selected), ("Circled takes", Scope.Circled), ("All takes", Scope.All));
        Samples = Pick<SampleFormat?>(
            () => _samples,
            samples => Choose(() => _samples = samples),
            ("The most exact", null), ("24-bit", SampleFormat.Pcm24), ("16-bit, dithered", SampleFormat.Pcm16));
        Rate = Pick<int?>(
            () => _rate,
            rate => Choose(() => _rate = rate),
            ("As recorded", null), ("44.1 kHz", 44_100), ("48 kHz", 48_000), ("96 kHz", 96_000));
        Pattern = Pick(
            () => _pattern,
            pattern => _pattern = pattern,
            () => Enum.GetValues<PickupPattern>().Select(pattern => ($"{pattern}", pattern)));
        player.PropertyChanged += (_, _) =>
        {
            // In and out points belong to one take.
            if (_trimmed != player.Take?.Files)
            {
                (_trimmed, From, To) = (player.Take?.Files, null, null);
            }
        };
    }

    private enum Scope
    {
        Selected,
        Circled,
        All,
    }

    public Picker Format { get; }

    public Picker Takes { get; }

    public Picker Samples { get; }

    public Picker Rate { get; }

    public Picker Pattern { get; }

    /// <summary>As typed. Empty leaves it as it is, as for all the figures here.</summary>
    [ObservableProperty, NotifyPropertyChangedFor(nameof(Summary))]
    public partial string? From { get; set; }

    [ObservableProperty, NotifyPropertyChangedFor(nameof(Summary))]
    public partial string? To { get; set; }

    [ObservableProperty, NotifyPropertyChangedFor(nameof(Summary))]
    public partial string? Gain { get; set; }

    [ObservableProperty, NotifyPropertyChangedFor(nameof(Summary), nameof(HasLoudness))]
    public partial string? Loudness { get; set; }

    [ObservableProperty, NotifyPropertyChangedFor(nameof(Summary))]
    public partial string? Ceiling { get; set; }

    [ObservableProperty, NotifyPropertyChangedFor(nameof(Summary))]
    public partial string? Yaw { get; set; }

    [ObservableProperty, NotifyPropertyChangedFor(nameof(Summary))]
    public partial string? Pitch { get; set; }

    [ObservableProperty, NotifyPropertyChangedFor(nameof(Summary))]
    public partial string? Roll { get; set; }

    public bool HasLoudness => !string.IsNullOrWhiteSpace(Loudness);

    public bool CanTrim => _scope == Scope.Selected;

    public bool HasSamples => _kind.Container != ExportContainer.Opus;

    public bool HasPattern => _kind.Layout == ExportLayout.Microphone || _kind.Layout == ExportLayout.Stereo;

    /// <summary>Whatever is set in the options, so that none is forgotten there.</summary>
    public string Summary
    {
        get
        {
            ExportOptions options;
            try
            {
                options = Options();
            }
            catch (InvalidInputException problem)
            {
                return problem.Message;
            }

            string?[] parts =
            [
                options.FromSeconds > 0 ? $"from {options.FromSeconds:0.##} s" : null,
                options.ToSeconds is { } end ? $"to {end:0.##} s" : null,
                options.LoudnessLufs is { } lufs ? $"{lufs:0.#} LUFS" : null,
                options.GainDb != 0 ? Figures.Decibels(options.GainDb) : null,
                options.Head != default ? "turned" : null,
                options.Samples is null ? null : Samples.Labels[Samples.Index],
                options.SampleRate is { } rate ? Figures.Rate(rate) : null,
            ];
            return string.Join(", ", parts.OfType<string>().DefaultIfEmpty("Whole and unchanged"));
        }
    }

    private string Playhead => FormattableString.Invariant($"{_player.Position * _player.Take?.Seconds ?? 0:0.###}");

    private static (string, Kind)[] Compressed(string name, ExportLayout layout) =>
        [($"{name} FLAC", new(layout, ExportContainer.Flac)), ($"{name} Opus", new(layout, ExportContainer.Opus))];

    private static (string, Kind)[] InEveryFile(string name, ExportLayout layout) =>
        [($"{name} WAV", new(layout, ExportContainer.Wav)), .. Compressed(name, layout)];

    private static IEnumerable<string> Remarks(BatchItem item) =>
        item.Result?.Warnings.Select(warning => $"{item.Take}: {warning}")
        ?? [item.Failure ?? $"{Path.GetFileName(item.OutputPath)} was already there, and is kept."];

    /// <summary>A comma is a decimal mark.</summary>
    private static double? Number(string? typed, string name) => string.IsNullOrWhiteSpace(typed) ? null
        : Quantity.Parse(typed) is { Unit: "" or "°" } number ? number.Value
        : throw new InvalidInputException($"The {name} '{typed}' is not a number.");

    /// <summary>Seconds, or minutes and seconds with a colon, or hours too.</summary>
    private static double? Seconds(string? typed, string name) => string.IsNullOrWhiteSpace(typed)
        ? null
        : typed.Split(':').Aggregate(0.0, (sum, part) => (60 * sum) + (Number(part, name) ?? 0));

    private void Choose(Action change)
    {
        change();
        Refresh();
    }

    private ExportOptions Options()
    {
        bool isBinaural = _kind.Layout == ExportLayout.Binaural;
        var turn = new HeadPose(Number(Yaw, "yaw") ?? 0, Number(Pitch, "pitch") ?? 0, Number(Roll, "roll") ?? 0);
        return new ExportOptions
        {
            Layout = _kind.Layout,
            Order = _kind.Order,
            Samples = HasSamples ? _samples : null,
            SampleRate = HasSamples ? _rate : null,
            FromSeconds = CanTrim ? Seconds(From, "in point") ?? 0 : 0,
            ToSeconds = CanTrim ? Seconds(To, "out point") : null,
            GainDb = HasLoudness ? 0 : Number(Gain, "gain") ?? 0,
            LoudnessLufs = Number(Loudness, "loudness"),
            CeilingDb = (HasLoudness ? Number(Ceiling, "ceiling") : null) ?? ExportOptions.DefaultCeilingDb,
            Head = isBinaural && turn == default ? Settings.Monitor.Head : turn,
            Pattern = _pattern,
            SofaPath = isBinaural ? Settings.Monitor.SofaPath : null,
        };
    }

    [RelayCommand]
    private void MarkIn() => From = Playhead;

    [RelayCommand]
    private void MarkOut() => To = Playhead;

    [RelayCommand]
    private Task<bool> ExportAsync() =>
        Link.Notices.GuardAsync(_scope == Scope.Selected ? ExportSelectedAsync : ExportManyAsync);

    private async Task ExportSelectedAsync()
    {
        ExportOptions options = Options() with { Force = true };
        if (_player is { Take.Files: var take, Path: { } source } && await _dialogs.SaveAsync(
            "Export", BatchExport.NameOf(take, _player.Version.Index + 1, _kind.Container, options)) is { } path)
        {
            await _run($"Exporting {take.Name}", path, (progress, cancel) =>
            {
                OutputFile.Check(path, force: true, take.Audio());
                return AmbisonicExport.Run(source, path, options, progress, cancel).Warnings;
            });
        }
    }

    private async Task ExportManyAsync()
    {
        (ExportOptions options, ExportContainer container) = (Options(), _kind.Container);
        (string takes, bool onlyCircled) = (Settings.Recorder.Folder, _scope == Scope.Circled);
        if (await _dialogs.FolderAsync("Choose the folder for the exports") is { } folder)
        {
            await _run(
                $"Exporting {(onlyCircled ? "the circled" : "all")} takes",
                Path.TrimEndingDirectorySeparator(folder),
                (progress, cancel) =>
                    [.. BatchExport.Run(takes, folder, onlyCircled, container, options, progress, cancel)
                        .SelectMany(Remarks)]);
        }
    }

    private sealed record Kind(ExportLayout Layout, ExportContainer Container, AmbisonicOrder? Order = null);
}
