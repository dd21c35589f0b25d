using System.Collections.Concurrent;
using RealtimeEncoder.Devices;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Engine.Pipeline;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Formats.Takes;
using RealtimeEncoder.Formats.Timecode;

namespace RealtimeEncoder.Tests.Live;

public sealed class StatusGarbageTests
{
    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AStatusLeavesLittleGarbage(bool recording)
    {
        const int WarmUp = 4, Measured = 12;
        using var session = new TestSession();
        using var messages = new MessageStream(Stream.Null);
        session.Live.Start();
        if (recording)
        {
            session.Live.StartTake();
        }

        session.Feed(0.1);
        var totals = new ConcurrentQueue<long>();
        using IDisposable meters = session.Live.Meters.Subscribe(_ => { });
        using (session.Live.Status.Subscribe(status =>
        {
            messages.TryWrite(new StatusRead(status));
            totals.Enqueue(GC.GetAllocatedBytesForCurrentThread());
        }))
        {
            Eventually.True(() => session.Feed(0.02) is not null && totals.Count > WarmUp + Measured);
        }

        // The mean of all that the session's thread does from one status to the next, while audio is flowing.
        long[] seen = [.. totals];
        Assert.InRange((seen[WarmUp + Measured] - seen[WarmUp]) / Measured, 1, 1200);
    }

    [Theory]
    [InlineData(0.25f)]
    [InlineData(float.NaN)]
    public void AStatusArrivesWhole(float load)
    {
        var sent = new StatusRead(
            new SessionStatus
            {
                State = SessionState.Reconnecting,
                Device = new DeviceFormat(AudioBackend.Jack, "Büro \"2\"", 48000, 256) { Outputs = [0, 3] },
                Encoder = EncoderKind.Linear,
                StepCounts = [1, 2, 4],
                AudioLoad = load,
                Inputs = [new(HasClipped: true), new(HasClipped: false, IncidentKind.LoudInput, 6.5f)],
                Timecode = new TimecodeStamp(36000.5, new FrameRate(30, IsFractional: true), 7, IsFreeRunning: true),
                RemainingSeconds = 12.5,
                Take = new TakeStatus("Forest-T003", 1.5, 2, HasClipped: true, DroppedFrames: 9),
                Playback = new PlaybackStatus("a.wav", 1, 2),
                IsTakeDue = true,
            });
        var pipe = new MemoryStream();
        using var messages = new MessageStream(pipe);

        messages.TryWrite(sent);

        pipe.Position = 0;
        Assert.Equivalent(sent, Assert.IsType<StatusRead>(messages.Read()), strict: true);
    }
}
