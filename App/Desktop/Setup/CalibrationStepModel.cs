using CommunityToolkit.Mvvm.ComponentModel;
using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Live.Metering;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Desktop.Setup;

internal sealed record FindingRow(string Verdict, string Text, bool IsGood, bool IsFault);

/// <summary>Has the engine listen to the room, and puts its corrections into the running rig.</summary>
internal sealed partial class CalibrationStepModel : PanelModel
{
    public CalibrationStepModel(EngineLink link)
        : base(link) => link.Received += message => Levels = message is MetersRead read ? read.Meters.Inputs : Levels;

    public static string Instructions => RigCalibration.Instructions;

    public double Seconds { get; set; } = 30;

    public IReadOnlyList<FindingRow> Findings { get; private set; } = [];

    public IReadOnlyList<InputStatus> Lights => Status?.Inputs ?? [];

    public bool IsApplied { get; private set; }

    public string? Outcome => RunCommand.IsRunning ? "Listening, with the outputs muted…"
        : IsApplied ? "The corrections are in use. The Rig page can save them to a file."
        : Findings.Count > 0 ? "Nothing was changed. Mend the fault, and listen again."
        : null;

    [ObservableProperty]
    public partial IReadOnlyList<Level>? Levels { get; private set; }

    [ObservableProperty]
    public partial double Progress { get; private set; }

    public void Reset()
    {
        RunCommand.Cancel();
        (Findings, IsApplied, Progress) = ([], false, 0);
    }

    [RelayCommand(IncludeCancelCommand = true)]
    private async Task RunAsync(CancellationToken cancel)
    {
        (Findings, IsApplied, Progress) = ([], false, 0);
        CalibrationOutcome? outcome =
            await Link.AskAsync(new Calibrate(Seconds), new Progress<double>(done => Progress = done), cancel);
        Findings = [.. (outcome?.Findings ?? []).Select(finding => new FindingRow(
            $"{finding.Severity}",
            finding.Text,
            finding.Severity < Severity.Advice,
            finding.Severity == Severity.Fault))];
        IsApplied = outcome?.Corrected is { } rig && await Link.OpenAsync(Settings with { Rig = rig });
        Progress = outcome is null ? 0 : 1;
        Refresh();
    }
}
