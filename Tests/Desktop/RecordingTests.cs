using Avalonia.Controls;
using Avalonia.Controls.Primitives;
using Avalonia.Headless;
using Avalonia.Headless.XUnit;
using Avalonia.Input;
using RealtimeEncoder.Desktop.Controls;
using RealtimeEncoder.Desktop.Shell;
using RealtimeEncoder.Engine.Monitoring;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Tests;

public sealed class RecordingTests : IDisposable
{
    private readonly TestProfile _profile = new();

    public void Dispose() => _profile.Dispose();

    [AvaloniaFact]
    public async Task TakeIsSlatedMarkedPlayedEncodedAgainAndExported()
    {
        using User user = await User.AtAsync(_profile);
        await user.Type("Scene", "Harbour");
        user.Press(PhysicalKey.R);
        user.Press(PhysicalKey.Enter);
        Assert.Null(user.Status.Take);

        user.Press(PhysicalKey.R);
        await user.Reads("RECORDING");
        await user.Type("Note", "Gulls <left> & \"right\"");
        user.Press(PhysicalKey.M, RawInputModifiers.Control);
        await user.Until(() => user.Status.Take is { Markers: 1, Seconds: > 3 });
        Assert.False(user.Visible.Single(control => control is ListBox && User.NameOf(control) == "Order").IsEnabled);
        await user.Click("Stop the take");
        await user.Click("Takes");
        await user.Until(() =>
            user.Shell.Takes.Selected is { IsUnfinished: false, Outline.Peaks: { } peaks } && peaks.Max() > 0.01);

        TakeFiles files = _profile.Take("Harbour-T001");
        TakeInfo take = TakeJson.Read(files.Json);
        Assert.Equal(("Gulls <left> & \"right\"", 1, TakeEnd.Stopped), (take.Note, take.Markers.Count, take.EndReason));

        var heard = new List<double>();
        user.Shell.Link.Changed += () => heard.AddRange(user.Status?.Playback is { } at ? [at.PositionSeconds] : []);
        double seconds = user.Shell.Takes.Selected.Seconds;
        await user.Click("Playback position", across: 0.5);
        user.Press(PhysicalKey.Space);
        await user.Until(() => heard.Count > 0);
        Assert.InRange(heard[0], (seconds / 2) - 0.05, seconds);
        await user.Click("Playback position", across: 0.01);
        if (!user.Shell.Takes.Player.IsPlaying)
        {
            await user.Click("Play");
        }

        await user.Until(() => heard[^1] < heard[0]);

        await user.Click("Re-encode");
        await user.Until(() => user.Shell.Takes.Player.HasVersions);
        user.NextPath = _profile["first.wav"];
        await user.Choose("Export for", "Game");
        await user.Choose("Export format", "First-order AmbiX WAV");
        await user.Click("Export…");
        await user.Reads("first.wav");
        using AudioReader again = AudioReader.Open(_profile.Take("Harbour-T001_v2").Ambix);
        using AudioReader exported = AudioReader.Open(user.NextPath);
        Assert.Equal((9, take.Frames), (again.Channels, again.Frames));
        Assert.Equal(again.ReadToEnd()[..4], exported.ReadToEnd());

        user.NextPath = files.Mics;
        await user.Click("Export…");
        await user.Until(() => user.Shell.Notices.Shown.Any(notice => notice.Text.Contains("_mics.wav")));
        using AudioReader microphones = AudioReader.Open(files.Mics);
        Assert.Equal(5, microphones.Channels);
    }

    [AvaloniaFact]
    public async Task PanelsReachTheEngineAndTheirSettingsLastUntilTheNextStart()
    {
        using (User user = await User.AtAsync(_profile))
        {
            await user.Click("Head orientation", across: 0.1);
            await user.Until(() => Math.Abs(user.Shell.Record.Meters.Head.YawDegrees - 90) < 1);

            user.NextPath = _profile["ears.sofa"];
            File.WriteAllText(user.NextPath, "not an HRTF");
            await user.Click("Load a SOFA file");
            await user.Reads("cannot be used as an HRTF");
            await user.Click("Dismiss");
            await user.Until(() => user.Shell.Link.Settled.IsCompleted);
            Assert.Equal("KEMAR", (await user.Find<ComboBox>("HRTF")).SelectedItem);

            await user.Click("1st");
            await user.Choose("Monitor mode", "Stereo");
            await user.Choose("Pre-record", "5 s");
            await user.Click("Mute");
            await user.Until(() => user.Shell.Link.Settled.IsCompleted && user.Shell.Record.Meters
                is { Phones: [{ PeakDb: < -100 }, _], Ambisonics: [{ PeakDb: > -60 }, ..] });
            user.Window.Close();
        }

        Eventually.True(() => !_profile.HasEngine);
        using User again = await User.AtAsync(_profile);
        Assert.Equal(MonitorMode.Stereo, again.Shell.Link.Settings.Monitor.Mode);
        Assert.Equal("5 s", (await again.Find<ComboBox>("Pre-record")).SelectedItem);
        Assert.True((await again.Find<ToggleButton>("Mute")).IsChecked);
        await again.RecordAsync(0.1);
        using AudioReader ambix = AudioReader.Open(_profile.Take().Ambix);
        Assert.Equal(4, ambix.Channels);
    }

    [AvaloniaFact]
    public async Task EncodersAreComparedWithOneKeyWhileTheTakeRuns()
    {
        using User user = await User.AtAsync(_profile);
        await user.Click("Neural");
        await user.Until(() => user.Status is { Encoder: EncoderKind.Neural, Compute: not null });
        user.Press(PhysicalKey.R);
        await user.Reads("RECORDING");
        user.Press(PhysicalKey.E);
        await user.Until(() => user.Status is { Encoder: EncoderKind.Linear, Take: not null });
        Assert.True((await user.Find<ListBoxItem>("Linear")).IsSelected);
    }

    [AvaloniaFact]
    public async Task EveryControlOfEveryPageHasAnAccessibleName()
    {
        using User user = await User.AtAsync(_profile);
        await user.RecordAsync(0.1);
        var names = new HashSet<string>();
        foreach (ShellPage page in Enum.GetValues<ShellPage>())
        {
            user.Press(PhysicalKey.Digit1 + (int)page, RawInputModifiers.Control);
            await user.Until(() =>
                user.Shell.Page == page && (page != ShellPage.Takes || user.Shell.Takes.Rows.Count > 0));
            foreach (Button opener in user.Visible.OfType<Button>().Where(b => b.Flyout is not null).ToArray())
            {
                opener.Flyout.ShowAt(opener);
                user.Window.UpdateLayout();
                foreach (Control control in user.Visible.Where(control => control.TemplatedParent is null
                    && control is Button or Slider or TextBox or ComboBox or ListBox or ListBoxItem
                        or DrawnControl { Focusable: true }))
                {
                    string name = User.NameOf(control);
                    Assert.False(string.IsNullOrEmpty(name) || name.Contains("Avalonia."), $"A {control} on {page}.");
                    names.Add(name);
                }

                opener.Flyout.Hide();
            }
        }

        Assert.Superset(
            new HashSet<string>(["Mic 5 trim", "Tracker port", "Microphone 2 z, up", "Scene-T001", "Add"]), names);
    }
}
