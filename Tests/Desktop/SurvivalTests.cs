using System.Diagnostics;
using Avalonia.Headless.XUnit;
using Avalonia.Input;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;

namespace RealtimeEncoder.Tests;

public sealed class SurvivalTests : IDisposable
{
    private readonly TestProfile _profile = new();

    public void Dispose() => _profile.Dispose();

    [AvaloniaFact]
    public async Task TakeSurvivesKillOfTheWindowAndTheNextWindowEndsIt()
    {
        Needs.That(OperatingSystem.IsLinux(), "This test needs Linux.");
        using var screen = new ChildProcess(
            Needs.Program("Xvfb", "xvfb"), ["-displayfd", "1", "-nolisten", "tcp", "-screen", "0", "1280x720x24"]);
        string xdotool = Needs.Program("xdotool", "xdotool");
        Eventually.True(() => screen.Output.Length > 0);
        var display = new Dictionary<string, string>
        {
            ["DISPLAY"] = $":{screen.Output.Trim()}",
            ["DBUS_SESSION_BUS_ADDRESS"] = null,
        };
        string program = Path.Combine(AppContext.BaseDirectory, "rtenc-desktop");
        using (var window = new ChildProcess(program, ["--profile", _profile.Folder], display))
        {
            Eventually.True(() =>
            {
                Assert.False(window.HasExited, window.Error);
                using var key =
                    new ChildProcess(xdotool, ["mousemove", "700", "26", "click", "1", "key", "r"], display);
                key.Finish();
                Thread.Sleep(300);
                return File.Exists(_profile.Take().Json);
            });
            window.Signal("KILL");
            window.Finish();
        }

        long bytesAtKill = new FileInfo(_profile.Take().Mics).Length;
        const int BytesPerSecond = 5 * sizeof(float) * 48000;
        Eventually.True(() => new FileInfo(_profile.Take().Mics).Length > bytesAtKill + (2 * BytesPerSecond));

        using User user = await User.AtAsync(_profile);
        await user.Reads("RECORDING");
        Assert.Equal("Scene-T001", user.Status.Take.Name);
        await user.Click("Stop the take");
        await user.Until(() => user.Shell.Notices.Latest.Contains("Saved"));
        AssertWhole(atLeastSeconds: 2);
        screen.Signal("TERM");
        screen.Finish();
    }

    [AvaloniaFact]
    public async Task ClosingDuringATakeAsksFirst()
    {
        using (User user = await User.AtAsync(_profile))
        {
            user.Press(PhysicalKey.R);
            await user.Reads("RECORDING");
            user.Window.Close();
            await user.Click("Stay here");
            Assert.True(user.Window.IsVisible);
            user.Window.Close();
            await user.Click("Close and keep recording");
            Assert.False(user.Window.IsVisible);
        }

        using User again = await User.AtAsync(_profile);
        await again.Until(() => again.Status.Take?.Seconds > 0.5);
        again.Window.Close();
        await again.Click("Stop take and quit");
        await again.Until(() => !again.Window.IsVisible && !_profile.HasEngine);
        AssertWhole(atLeastSeconds: 0.5);
    }

    [AvaloniaFact]
    public async Task KilledEngineIsReportedAndRestartedAndItsTakeCanBeRepaired()
    {
        using User user = await User.AtAsync(_profile);
        user.Press(PhysicalKey.R);
        await user.Until(() => user.Status.Take is not null && new FileInfo(_profile.Take().Mics).Length > 1_000_000);
        using (var engine = Process.GetProcessById(user.Shell.Link.EngineProcessId.Value))
        {
            engine.Kill();
        }

        await user.Reads("which ended the take");
        await user.Click("Dismiss");
        await user.Reads("READY");
        await user.Click("Takes");
        await user.Click("Repair");
        await user.Until(() => user.Shell.Takes.Selected is { Info.EndReason: TakeEnd.Recovered, Seconds: > 0.5 });
    }

    private void AssertWhole(double atLeastSeconds)
    {
        TakeInfo take = TakeJson.Read(_profile.Take().Json);
        Assert.Equal((TakeEnd.Stopped, 0), (take.EndReason, take.FramesOf(Engine.Pipeline.IncidentKind.DiskStall)));
        Assert.True(take.Frames >= atLeastSeconds * take.SampleRate);
        Assert.All(_profile.Take().Audio(), path =>
        {
            using var reader = AudioReader.Open(path);
            Assert.Equal(take.Frames, reader.Frames);
        });
    }
}
