using System.Windows.Input;
using CommunityToolkit.Mvvm.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Engine.Remote;

namespace RealtimeEncoder.Desktop.Recording;

internal sealed record OutputPair(int First, ICommand PlayTone)
{
    public string Label => $"{First}–{First + 1}";

    public string Name => $"Test tone on outputs {Label}";
}

/// <summary>Which of the device's outputs play what.</summary>
internal sealed partial class OutputsModel : PanelModel
{
    public OutputsModel(EngineLink link)
        : base(link)
    {
        Phones = Pick(
            () => Route.Phones,
            first => Change(Route with { Phones = first }),
            () => Runs(2, Route.Phones, first => first % 2 == 1 && first < Available));
        Ambix = Pick(
            () => Route.Ambix,
            first => Change(Route with { Ambix = first }),
            () => Runs(Order.Channels(), Route.Ambix, first => (Route with { Ambix = first }).Fits(Order, Available)));
    }

    public Picker Phones { get; }

    public Picker Ambix { get; }

    public bool CanRoute => IsOpen && IsUnlocked && Settings.Device.Backend != AudioBackend.File;

    public string Remark => Settings.Device.Backend == AudioBackend.File ? "Only a device has outputs to route."
        : IsUnlocked && IsSilent ? "The outputs are silent. Find your headphones with the tone before you choose them: "
            + "live microphones on loudspeakers will howl."
        : IsUnlocked ? "None of this changes the take."
        : "Routing is locked until the take ends.";

    /// <summary>Whether the user has yet to say where the headphones are.</summary>
    public bool IsSilent => Settings.Device.Backend != AudioBackend.File && Route.Phones == 0;

    public string ButtonLabel => IsSilent ? "Choose outputs" : "Outputs";

    /// <summary>The device's stereo pairs, for the test tone.</summary>
    public IReadOnlyList<OutputPair> Pairs => field?.Count == PairCount
        ? field
        : field = [.. Enumerable.Range(0, PairCount).Select(pair => new OutputPair((2 * pair) + 1, PlayToneCommand))];

    public bool HasControlPanel => Settings.Device.Backend == AudioBackend.Asio;

    public double GainDb
    {
        get => Settings.OutputGainDb;
        set => Link.Change(settings => settings with { OutputGainDb = Math.Round(value, 1) });
    }

    public string GainText => Figures.Decibels(GainDb);

    public bool Muted
    {
        get => Settings.OutputsMuted;
        set => Link.Change(settings => settings with { OutputsMuted = value });
    }

    private OutputRoute Route => OutputRoute.Of(Settings.Device.Outputs ?? Status?.Device.Outputs ?? []);

    private AmbisonicOrder Order => Settings.Encoder.Order;

    private int Available => Link.Profile.Preferences.DeviceOutputs;

    private int PairCount => Settings.Device.Backend == AudioBackend.File ? 0 : Available / 2;

    private IEnumerable<(string, int)> Runs(int length, int chosen, Func<int, bool> fits) =>
        Enumerable.Range(0, Available + 1).Where(first => first == 0 || fits(first)).Union([chosen]).Order()
            .Select(first => (first == 0 ? "Off" : $"Outputs {first}–{first + length - 1}", first));

    private void Change(OutputRoute route) => Link.Change(settings => settings with
    {
        Device = settings.Device with { Outputs = route.ToChannels(Order, Available) },
    });

    [RelayCommand]
    private async Task PlayToneAsync(int firstOutput)
    {
        await Link.Settled;
        await Link.SendAsync(new PlayTestTone(firstOutput));
    }

    [RelayCommand]
    private async Task ShowControlPanelAsync()
    {
        if (!await Link.AskAsync(new ShowControlPanel()))
        {
            Link.Notices.Tell("The driver did not open a control panel.");
        }
    }
}
