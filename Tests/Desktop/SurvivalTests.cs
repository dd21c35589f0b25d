using System.Diagnostics;
using Avalonia.Headless.XUnit;
using Avalonia.Input;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Tests;

public sealed class SurvivalTests : IDisposable
{
    private readonly TestProfile _profile = new();

    public void Dispose() => _profile.Dispose();

    [AvaloniaFact]
    public async Task TakeSurvivesKillOfTheWindowAndTheNextWindowEndsIt()
    {
        using var screen = new VirtualScreen();
        using (ChildProcess window = screen.StartRecording(_profile))
        {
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
        Assert.Equal((TakeEnd.Stopped, 0), (take.EndReason, take.FramesOf(IncidentKind.DiskStall)));
        Assert.True(take.Frames >= atLeastSeconds * take.SampleRate);
        Assert.All(_profile.Take().Audio(), path =>
        {
            using var reader = AudioReader.Open(path);
            Assert.Equal(take.Frames, reader.Frames);
        });
    }
}
