using System.Runtime.InteropServices;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Recording;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Storage;
using RealtimeEncoder.Formats.Takes;

namespace RealtimeEncoder.Tests.Windows;

/// <summary>The test sends the messages that Windows would send to every top-level window.</summary>
public sealed partial class ShutdownTests : AsioTests
{
    private const uint QueryEndSession = 0x11, EndSession = 0x16;
    private const nint Critical = 0x40000000;

    private ShutdownGuard _guard;

    [Fact]
    public async Task WindowsIsAskedToWaitDuringATakeAndIsToldWhy()
    {
        using var folder = new TempFolder();
        string reason = null;
        using LiveSession session = StartSession(folder, (_, given) => (reason = given) is not null);
        Assert.True(MayShutDown());

        session.StartTake();

        Assert.False(MayShutDown());
        Assert.Contains("take is being recorded", reason);
        Assert.True(MayShutDown(Critical));
        SendMessageW(_guard.Window, EndSession, 0, 0);
        Assert.NotNull(session.CurrentStatus.Take);

        await session.StopTakeAsync();
        Eventually.True(() => MayShutDown());
    }

    [Fact]
    public void ATakeIsWholeBeforeAShutdownThatWillNotWaitGoesOn()
    {
        using var folder = new TempFolder();
        using LiveSession session = StartSession(folder, (_, _) => false);
        TakeFiles files = session.StartTake();
        Eventually.True(() => session.CurrentStatus.Take.Seconds > 0.2);

        Assert.True(MayShutDown());
        SendMessageW(_guard.Window, EndSession, 1, 0);

        var take = TakeSummary.Read(files);
        Assert.Equal((TakeEnd.Stopped, "Ended by a shutdown"), (take.First.EndReason, take.Flags()[0]));
        Assert.Equal(session.CurrentStatus.Frames, take.First.StreamFrame + take.Frames);
        Assert.All(files.Audio(), path => Assert.Equal((take.Frames, false), WaveRepair.Inspect(path)));
    }

    [LibraryImport("user32")]
    private static partial nint SendMessageW(nint window, uint message, nint word, nint longWord);

    private bool MayShutDown(nint flags = 0) => SendMessageW(_guard.Window, QueryEndSession, 0, flags) != 0;

    private LiveSession StartSession(TempFolder folder, Func<nint, string, bool> giveReason)
    {
        TestDriver.Configure("");
        var session = new LiveSession(
            Linear with { Recorder = new() { Folder = folder.Path } },
            new SessionServices { GuardShutdown = close => _guard = new ShutdownGuard(close, giveReason) });
        session.Start();
        return session;
    }
}
