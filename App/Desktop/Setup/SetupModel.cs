using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Desktop.Rigs;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Desktop.Setup;

internal enum SetupStep
{
    Device,
    Rig,
    Inputs,
    Calibrate,
    Record,
}

/// <summary>
/// The way from a bare rig to a first take. The first three steps make a draft, which becomes the session on the way
/// to the fourth; leaving before that brings the old session back.
/// </summary>
internal sealed partial class SetupModel : PanelModel
{
    private const string DemoRig = "tetra";

    private readonly Action _finished;
    private bool _moving;
    private bool _wasLocked;

    public SetupModel(EngineLink link, IFileDialogs dialogs, Action finished)
        : base(link)
    {
        _finished = finished;
        Device = new DeviceStepModel(link, dialogs);
        Rig = new RigEditorModel(Basis.Rig, dialogs, link.Notices);
        Inputs = new InputsStepModel(link);
        Calibration = new CalibrationStepModel(link);
        Files = new FilesStepModel(link, dialogs);
        Device.PropertyChanged += (_, _) => OnPropertyChanged(nameof(CanGoOn));
        Rig.PropertyChanged += (_, _) => OnPropertyChanged(nameof(CanGoOn));
    }

    public DeviceStepModel Device { get; }

    public RigEditorModel Rig { get; }

    public InputsStepModel Inputs { get; }

    public CalibrationStepModel Calibration { get; }

    public FilesStepModel Files { get; }

    public SetupStep Step { get; private set; }

    public int StepIndex => (int)Step;

    public bool CanGoBack => Step > SetupStep.Device && CanMove;

    public bool CanMove => IsUnlocked && !_moving;

    public bool CanGoOn => CanMove && Step switch
    {
        SetupStep.Device => Device.Selected is { Problem: null },
        SetupStep.Rig => Rig.Document is not null,
        _ => true,
    };

    public string NextLabel => Step switch
    {
        SetupStep.Calibrate when !Calibration.IsApplied => "Skip",
        SetupStep.Record => "Finish",
        _ => "Next",
    };

    public bool IsShown
    {
        get;
        set
        {
            if (SetProperty(ref field, value))
            {
                _ = value ? BeginAsync() : LeaveAsync();
            }
        }
    }

    /// <summary>The demo has a rig and a device of its own, which are not the user's.</summary>
    private SessionSettings Basis => Preferences.IsDemo(Settings)
        ? Link.Profile.Preferences.Hardware ?? Settings
        : Settings;

    private SessionSettings Draft => Device.ApplyTo(Settings, Basis).WithRig(Rig.Report.Document, Rig.Origins);

    protected override void Refresh()
    {
        bool takeEnded = _wasLocked && IsUnlocked;
        _wasLocked = !IsUnlocked;
        base.Refresh();
        if (takeEnded && IsShown && Step == SetupStep.Device)
        {
            _ = Device.ListAsync(Basis);
        }
    }

    private async Task BeginAsync()
    {
        Step = SetupStep.Device;
        Rig.Load(Basis.Rig);
        Refresh();
        if (IsUnlocked)
        {
            await Device.ListAsync(Basis);
        }
    }

    private async Task LeaveAsync()
    {
        Calibration.Reset();
        if (Inputs.IsListening)
        {
            await Inputs.StopAsync();
        }

        if (!IsOpen && Step > SetupStep.Rig)
        {
            await Link.ConnectAsync();
        }
    }

    [RelayCommand]
    private Task NextAsync() => MoveAsync(Step + 1);

    [RelayCommand]
    private Task BackAsync() => MoveAsync(Step - 1);

    private async Task MoveAsync(SetupStep next)
    {
        if (next > SetupStep.Record)
        {
            _finished();
            return;
        }

        _moving = true;
        Refresh();
        try
        {
            Step = await EnterAsync(next) ? next : Step;
        }
        finally
        {
            _moving = false;
            Refresh();
        }
    }

    private async Task<bool> EnterAsync(SetupStep next)
    {
        Calibration.Reset();
        switch (Step, next)
        {
            case (SetupStep.Rig, SetupStep.Inputs):
                return await Inputs.StartAsync(Draft, Device.Selected!.Inputs);
            case (SetupStep.Calibrate, SetupStep.Inputs):
                Rig.Load(Settings.Rig);
                return await Inputs.StartAsync(Settings, Device.Selected!.Inputs);
            case (SetupStep.Inputs, SetupStep.Rig):
                await Inputs.StopAsync();
                await Link.ConnectAsync();
                return true;
            case (SetupStep.Inputs, SetupStep.Calibrate):
                SessionSettings mapped = Draft with { Device = Draft.Device with { Inputs = Inputs.Channels } };
                mapped = mapped.With(mapped.Auxiliary.LeftSpareBy(Inputs.Channels, Device.Selected!.Inputs));
                await Inputs.StopAsync();
                if (!await Link.OpenAsync(mapped))
                {
                    await Inputs.StartAsync(mapped, Device.Selected!.Inputs);
                    return false;
                }

                Link.Profile.Preferences = Link.Profile.Preferences with { DeviceOutputs = Device.Selected!.Outputs };
                return true;
            default:
                return true;
        }
    }

    [RelayCommand]
    private async Task DemoAsync()
    {
        SessionSettings demo = Settings with
        {
            Device = new DeviceRequest { Backend = AudioBackend.File },
            InputFile = null,
            Loop = true,
        };
        if (await Link.OpenAsync(demo.WithRig(RigLibrary.Load(DemoRig), origins: [])))
        {
            _finished();
        }
    }
}
