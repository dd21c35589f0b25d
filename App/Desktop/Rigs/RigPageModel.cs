using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Desktop.Shell;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Desktop.Rigs;

/// <summary>The editor on the running rig. Nothing reaches the engine until it is applied.</summary>
internal sealed partial class RigPageModel : PanelModel
{
    private RigDocument _followed;

    public RigPageModel(EngineLink link, IFileDialogs dialogs)
        : base(link)
    {
        _followed = Settings.Rig;
        Editor = new RigEditorModel(_followed, dialogs, link.Notices);
        Editor.PropertyChanged += (_, _) => OnPropertyChanged(string.Empty);
    }

    public RigEditorModel Editor { get; }

    public bool CanApply => IsUnlocked && Editor is { IsEdited: true, Document: not null };

    public string State => !Editor.IsEdited ? "This rig is in use."
        : IsUnlocked ? "Your changes are not in use yet."
        : "The rig is locked until the take ends.";

    /// <summary>Settings for another rig, which may have another number of microphones.</summary>
    public static SessionSettings With(SessionSettings settings, RigDocument rig)
    {
        int count = rig.Geometry.Microphones.Length;
        return settings with
        {
            Rig = rig,
            Device = settings.Device.Inputs.Count == count
                ? settings.Device
                : settings.Device with { Inputs = [.. Enumerable.Range(1, count)] },
            Encoder = count == RigReport.TrainedMicrophones
                ? settings.Encoder
                : settings.Encoder with { Kind = EncoderKind.Linear },
            Monitor = settings.Monitor with { SoloInput = Math.Min(count, settings.Monitor.SoloInput) },
        };
    }

    protected override void Refresh()
    {
        if (!ReferenceEquals(_followed, Settings.Rig))
        {
            Editor.Follow(_followed = Settings.Rig);
        }

        base.Refresh();
    }

    [RelayCommand]
    private async Task ApplyAsync()
    {
        if (Editor.Document is not { } rig)
        {
            return;
        }

        if (!IsOpen)
        {
            Link.Change(settings => With(settings, rig));
            Revert();
        }
        else if (await Link.OpenAsync(With(Settings, rig)))
        {
            Revert();
        }
    }

    [RelayCommand]
    private void Revert() => Editor.Load(Settings.Rig);
}
