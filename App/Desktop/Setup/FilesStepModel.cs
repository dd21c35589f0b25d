using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Desktop.Recording;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Desktop.Setup;

/// <summary>The last step: where takes go and in what format, the outputs, and a check of it all.</summary>
internal sealed partial class FilesStepModel : PanelModel
{
    private readonly IFileDialogs _dialogs;

    public FilesStepModel(EngineLink link, IFileDialogs dialogs)
        : base(link)
    {
        _dialogs = dialogs;
        (Outputs, Trial) = (new OutputsModel(link), new TrialModel(link, dialogs));
        Format = Pick(
            () => Settings.Recorder.Format,
            format => Link.ChangeRecorder(recorder => recorder with { Format = format }),
            ("32-bit float", SampleFormat.Float32), ("24-bit", SampleFormat.Pcm24));
    }

    public Picker Format { get; }

    public OutputsModel Outputs { get; }

    public TrialModel Trial { get; }

    public string Folder => Settings.Recorder.Folder;

    public string Room => Status?.RemainingSeconds is { } seconds ? $"Room for {Figures.Span(seconds)} of takes" : "";

    [RelayCommand]
    private async Task ChooseFolderAsync()
    {
        if (await _dialogs.FolderAsync("Choose the folder for takes") is { } folder)
        {
            Link.ChangeRecorder(recorder => recorder with { Folder = folder });
        }
    }
}
