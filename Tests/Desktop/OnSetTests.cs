using Avalonia.Controls;
using Avalonia.Controls.Primitives;
using Avalonia.Headless.XUnit;
using Avalonia.Input;
using RealtimeEncoder.Desktop.Link;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Notices;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Storage;

namespace RealtimeEncoder.Tests;

public sealed class OnSetTests : IDisposable
{
    private readonly TestProfile _profile = new();

    public void Dispose() => _profile.Dispose();

    [AvaloniaFact]
    public async Task TakesWithABoomAndTimecodeAreCircledDiscardedAndReported()
    {
        AudioBuffer inputs = Signals.Noise(7, 10 * 48_000, deviation: 0.03);
        LibLtc.Encode("10:00:00:00", 25, 48_000, 10).CopyTo(inputs[6]);
        _profile.Write("noise.wav", inputs);
        using User user = await User.AtAsync(_profile);

        await user.Click("Extra tracks and timecode");
        user.Shell.Record.Auxiliary.Change(new() { LtcInput = 9 });
        await user.Reads("there is no input 9");
        await user.Click("Add a track");
        await user.Type("Extra track 1 name", "Boom");
        await user.Choose("Timecode input", "Input 7");
        await user.Reads("10:00:");
        Assert.DoesNotContain(user.Shell.Notices.Shown, notice => notice.Text.Contains("no input 9"));
        user.Press(PhysicalKey.Escape);
        await user.Click("Solo Boom");
        Assert.Equal(
            (MonitorMode.Solo, 6), (user.Shell.Link.Settings.Monitor.Mode, user.Shell.Link.Settings.Monitor.SoloInput));

        await user.Type("Note", "First only");
        await user.RecordAsync(0.2);
        await user.RecordAsync(0.2);
        (TakeFiles first, TakeFiles second) = (_profile.Take(), _profile.Take("Scene-T002"));
        Assert.Equal(("First only", ""), (TakeJson.Read(first.Json).Note, TakeJson.Read(second.Json).Note));
        Assert.Equal(["Boom"], AudioFiles.Metadata(first.Extra).TrackNames);
        Assert.StartsWith("10:00:", TakeJson.Read(second.Json).Timecode?.Label());

        await user.Click("Takes");
        await user.Until(() => user.Shell.Takes.Selected?.Files == second);
        await user.Click("Discard");
        await user.Until(() => user.Shell.Takes.Selected?.Files == first);
        await user.Type("Note of this take", "Gulls");
        await user.Click("Circle");
        user.NextPath = _profile["report.csv"];
        await user.Click("Sound report as CSV");
        await user.Reads("Wrote report.csv");
        Assert.Matches("^Scene-T001,Scene,1,yes,.*,Gulls,", Assert.Single(File.ReadLines(user.NextPath).Skip(1)));

        await user.Click("Trash");
        await user.Until(() => user.Shell.Takes.Selected?.Files.Name == second.Name);
        await user.Click("Bring back");
        await user.Reads("The trash is empty");
        Assert.All(second.Audio().Append(second.Extra), path => Assert.True(File.Exists(path)));
    }

    [AvaloniaFact]
    public async Task MarkerIsNamedAndTheTakeEncodedAgainWithThePresentRig()
    {
        using User user = await User.AtAsync(_profile);
        user.Press(PhysicalKey.R);
        await user.Until(() => user.Status?.Take?.Seconds > 0.1);
        user.Press(PhysicalKey.M);
        await user.Until(() => user.Status?.Take is { Markers: 1, Seconds: > 0.4 });
        await user.Click("Stop the take");
        user.Shell.Link.Change(
            s => s with { Rig = s.Rig with { Inputs = [.. s.Rig.Inputs.Select(i => i with { TrimDb = -12 })] } });

        await user.Click("Takes");
        await user.Click("Markers");
        await user.Type("Marker 1 name", "Door");
        await user.CloseFlyout();
        (await user.Find<CheckBox>("With the present rig")).SetCurrentValue(ToggleButton.IsCheckedProperty, true);
        await user.Click("Re-encode");
        await user.Until(() => user.Shell.Takes.Player.HasVersions);

        TakeFiles take = _profile.Take();
        double LevelDb(int version) => Signals.LevelDb(AudioFiles.Read(take.AmbixOf(version))[0]);
        Assert.Equal(-12, LevelDb(2) - LevelDb(1), 0.5);
        Assert.Equal("Door", Assert.Single(TakeJson.Read(take.Json).Markers).Label);
    }

    [Fact]
    public void BannerGoesWhenItsCauseDoesAndStaysInTheLog()
    {
        var board = new NoticeBoard();
        board.Post(new DeviceLost("It was unplugged.", ClosedTake: false), NoticeWording.Neutral);
        board.Warn("The disk stalled.");

        board.Withdraw(NoticeCause.NoDevice);

        Assert.Equal("The disk stalled.", Assert.Single(board.Shown).Text);
        Assert.Equal(2, board.Log.Count);
    }
}
