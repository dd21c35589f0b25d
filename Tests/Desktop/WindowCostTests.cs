using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Remote;

namespace RealtimeEncoder.Tests;

public sealed class WindowCostTests(ITestOutputHelper output)
{
    private static readonly TimeSpan Length = TimeSpan.FromMinutes(5);

    /// <summary>One neural take on JACK: five minutes with the window's meters running, and five without it.</summary>
    [Fact(Explicit = true)]
    public void OpenWindowAddsNoXrunsOrLateFramesToSpeakOf()
    {
        using var jack = new JackServer();
        using var screen = new VirtualScreen();
        using var profile = new TestProfile();
        SessionSettings session = profile.Preferences.Session with
        {
            Device = new DeviceRequest { Backend = AudioBackend.Jack, Device = jack.Name },
            InputFile = null,
            Encoder = new(),
        };
        (profile.Preferences with { Session = session }).Save(profile.Folder);
        using var clicks = new ChildProcess("jack_metro", ["--bpm", "240"], jack.Environment);
        using ChildProcess window = screen.StartRecording(profile);
        for (int input = 1; input <= 5; input++)
        {
            jack.Run("jack_connect", "metro:240_bpm", $"rtenc:in_{input}");
        }

        (long Xruns, long Late, long Blocks) open = Measure(profile, "Window open");
        window.Signal("KILL");
        (long Xruns, long Late, long Blocks) gone = Measure(profile, "No window");

        Assert.InRange(open.Xruns, 0, (2 * gone.Xruns) + 5);
        Assert.InRange(open.Late, 0, (2 * gone.Late) + (open.Blocks / 1000));
    }

    private static SessionStatus Read(TestProfile profile)
    {
        SessionStatus status = null;
        using var client = EngineClient.TryAttach(profile.Pipe, message => status ??= (message as StatusRead)?.Status);
        Eventually.True(() => status is not null);
        return status;
    }

    private (long, long, long) Measure(TestProfile profile, string label)
    {
        SessionStatus start = Read(profile);
        Thread.Sleep(Length);
        SessionStatus end = Read(profile);
        var cost = (end.Xruns - start.Xruns, end.LateBlocks - start.LateBlocks, end.Blocks - start.Blocks);
        output.WriteLine($"{label}: (xruns, late frames, frames) = {cost}, ending at {end.Steps} steps");
        Assert.Equal(("Scene-T001", 0), (end.Take.Name, end.DroppedFrames));
        return cost;
    }
}
