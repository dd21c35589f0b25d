using System.Numerics.Tensors;
using Avalonia;
using Avalonia.Controls;
using Avalonia.Headless;
using Avalonia.Headless.XUnit;
using Avalonia.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Recordings;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Tests;

public sealed class RecordPageTests : IDisposable
{
    private readonly TestProfile _profile = new();

    public void Dispose() => _profile.Dispose();

    [AvaloniaFact]
    public async Task ANoteThatIsTypedAcrossStopStaysWithItsTakeAndOCirclesIt()
    {
        using User user = await User.AtAsync(_profile);
        user.Press(PhysicalKey.R);
        await user.Until(() => user.Status.Take?.Seconds > 0.1);
        await user.Type("Note", "Plane");
        user.Press(PhysicalKey.R, RawInputModifiers.Control);
        user.Window.KeyTextInput(" at");
        await user.Until(() => user.Shell.Record.LastTake.IsEditable);

        user.Window.KeyTextInput(" the end");
        user.Press(PhysicalKey.Enter);
        user.Press(PhysicalKey.O);
        await user.Click("Takes");

        TakeInfo take = TakeJson.Read(_profile.Take().Json);
        Assert.Equal(("Plane at the end", true, ""), (take.Note, take.IsCircled, user.Shell.Transport.Note));
    }

    [AvaloniaFact]
    public async Task TheWorstBannerIsOnTopAndMovesNothing()
    {
        using User user = await User.AtAsync(_profile);
        Button button = await user.Find<Button>("Extra tracks and timecode");
        Point? before = button.TranslatePoint(default, user.Window);
        var words = new WindowWording("");

        user.Shell.Notices.Post(new InputClipping("Mic 1", IsOfRig: true), words);
        user.Shell.Notices.Post(new AllInputsSilent(), words);
        user.Shell.Notices.Post(new Xrun(), words);

        await user.Reads("All inputs are silent");
        Assert.Equal(before, button.TranslatePoint(default, user.Window));
    }

    [AvaloniaFact]
    public async Task LatencyAndSpareInputsAreThoseOfTheDevice()
    {
        using User user = await User.AtAsync(_profile);
        Engine.Live.SessionSettings settings = user.Shell.Link.Settings;

        await user.Shell.Link.OpenAsync(settings with
        {
            InputFile = _profile.Write("seven.wav", Signals.Noise(7, 24_000)),
            Device = settings.Device with { BlockFrames = 1024 },
        });
        await user.Until(() => user.Status?.Device.BlockFrames == 1024);

        Assert.Equal($"{(user.Status.PhonesLatencySamples + 2048) / 48.0:0.0} ms", user.Shell.Health.Latency);
        Assert.Equal(["Off", "Input 6", "Input 7"], user.Shell.Record.Auxiliary.Timecode.Labels);
    }

    [AvaloniaFact]
    public async Task AReversedCapsuleIsShownInATakeAndCorrectedOnlyAfterIt()
    {
        AudioBuffer room = RoomSound.ThreeVoices(SampleRigs.Tetrahedron, 48_000);
        TensorPrimitives.Negate(room[2], room[2]);
        _profile.Write("noise.wav", room);
        using User user = await User.AtAsync(_profile);
        user.Press(PhysicalKey.R);

        await user.Reads("Microphone 3 has reversed polarity");
        await user.Until(() => user.Status is { Take.Seconds: > 0.1, Inputs: [_, _, { Fault: not null }, ..] });
        Assert.False(user.Shell.Record.Inputs.CanCorrect);
        await user.Click("Stop the take");
        await user.Reads("Reversed input 3");
        List<(bool IsOpening, bool CanCorrect)> seen = [];
        user.Shell.Link.Changed += () => seen.Add((user.Shell.Link.IsOpening, user.Shell.Record.Inputs.CanCorrect));
        await user.Shell.Link.OpenAsync(user.Shell.Link.Settings);
        Assert.Equal([false], seen.Where(then => then.IsOpening).Select(then => then.CanCorrect).Distinct());
        await user.Click("Invert mic 3");
        await user.Until(() => user.Shell.Notices.Shown.All(notice => notice.Cause != NoticeCause.ReversedInput));

        Assert.Equal(
            [false, false, true, false, false], user.Shell.Link.Settings.Rig.Inputs.Select(mic => mic.Inverted));
    }

    [AvaloniaFact]
    public async Task ErrorsFromBothProcessesNameTheWindowsPagesAndKeepAFilesName()
    {
        using User user = await User.AtAsync(_profile);
        string rig = _profile["with --device.json"];
        File.WriteAllText(rig, "No rig.");

        user.Shell.Notices.Guard(() => RigFile.Load(rig));
        await user.Reads($"'{rig}' is not a rig file; make one from it with Import, under Rig.");
        await user.Shell.Link.OpenAsync(user.Shell.Link.Settings with
        {
            InputFile = null,
            Device = new() { Backend = AudioBackend.Jack },
        });
        await user.Reads("or choose one of the system's devices.");
    }
}
