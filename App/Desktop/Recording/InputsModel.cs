using CommunityToolkit.Mvvm.ComponentModel;
using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Dsp.Conditioning;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Desktop.Recording;

/// <summary>The microphones: their clip lights, and what is done to them before encoding.</summary>
internal sealed partial class InputsModel : PanelModel
{
    /// <summary>From a correction until the status shows it, so that a second click cannot undo or double it.</summary>
    private bool _isCorrecting;

    public InputsModel(EngineLink link)
        : base(link)
    {
        HighPass = Pick(
            () => Settings.Rig.HighPassHz,
            hz => Link.Change(settings => settings with { Rig = settings.Rig with { HighPassHz = hz } }),
            () => new[] { 0, 20, 40, 80, 120, 160, Settings.Rig.HighPassHz }.Distinct().Order()
                .Select(hz => (hz == 0 ? "Off" : $"{hz:0.#} Hz", hz)));
        Refresh();
    }

    public IReadOnlyList<string> Labels { get; private set; } = [];

    public IReadOnlyList<InputTrim> Trims { get; private set; } = [];

    public IReadOnlyList<InputStatus> Lights => Status?.Inputs ?? [];

    public bool HasClipped => Lights.Concat(Status?.ExtraTracks ?? []).Any(light => light.HasClipped);

    public Picker HighPass { get; }

    /// <summary>
    /// Whether a trim would mend what the encoder has found. A take is never changed in its course, and a rig that is
    /// being opened, as after calibration, may have the correction already.
    /// </summary>
    public bool CanCorrect => IsUnlocked && !Link.IsOpening && !_isCorrecting && Lights.Any(IsCorrectable);

    public string Correction => Lights.Index().Where(each => IsCorrectable(each.Item)).ToArray() switch
    {
        [(int index, { Fault: IncidentKind.ReversedInput })] => $"Invert mic {index + 1}",
        [(int index, var light)] => $"Trim mic {index + 1} by {Figures.Decibels(-light.GainDb)}",
        _ => "Correct the inputs",
    };

    protected override void Refresh()
    {
        int count = Settings.Rig.Geometry.Microphones.Length;
        if (Trims.Count != count)
        {
            Trims = [.. Enumerable.Range(0, count).Select(index => new InputTrim(Link, index))];
            Labels = [.. Enumerable.Range(1, count).Select(number => $"{number}")];
        }

        foreach (InputTrim trim in Trims)
        {
            trim.Refresh();
        }

        _isCorrecting &= Lights.Any(IsCorrectable);
        base.Refresh();
    }

    private static bool IsCorrectable(InputStatus input) =>
        input.Fault is IncidentKind.ReversedInput or IncidentKind.LoudInput or IncidentKind.QuietInput;

    [RelayCommand]
    private void Correct()
    {
        if (!CanCorrect)
        {
            return;
        }

        _isCorrecting = true;
        foreach ((InputTrim trim, InputStatus light) in Trims.Zip(Lights).Where(each => IsCorrectable(each.Second)))
        {
            trim.Inverted ^= light.Fault == IncidentKind.ReversedInput;
            trim.TrimDb = Math.Clamp(trim.TrimDb - light.GainDb, -InputCorrection.MaxTrimDb, InputCorrection.MaxTrimDb);
        }
    }

    [RelayCommand]
    private Task ClearClipsAsync() => IsOpen ? Link.SendAsync(new ClearClips()) : Task.CompletedTask;
}

/// <summary>One microphone's trim and polarity.</summary>
internal sealed class InputTrim(EngineLink link, int index) : ObservableObject
{
    public string Name => $"Mic {index + 1}";

    public double TrimDb
    {
        get => Correction.TrimDb;
        set => Change(Correction with { TrimDb = value == TrimDb ? value : Math.Round(value, 1) });
    }

    public string TrimText => Figures.Decibels(TrimDb);

    public bool Inverted
    {
        get => Correction.Inverted;
        set => Change(Correction with { Inverted = value });
    }

    private InputCorrection Correction => link.Settings.Rig.Inputs.ElementAtOrDefault(index) ?? new();

    public void Refresh() => OnPropertyChanged(string.Empty);

    private void Change(InputCorrection correction)
    {
        if ((correction.TrimDb, correction.Inverted) != (TrimDb, Inverted))
        {
            InputCorrection[] inputs = [.. link.Settings.Rig.Inputs];
            inputs[index] = correction;
            link.Change(settings => settings with { Rig = settings.Rig with { Inputs = inputs } });
        }
    }
}
