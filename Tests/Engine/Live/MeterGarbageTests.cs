using RealtimeEncoder.Engine.Live.Metering;
using RealtimeEncoder.Engine.Remote;
using RealtimeEncoder.Tests.Pipeline;

namespace RealtimeEncoder.Tests.Live;

public sealed class MeterGarbageTests
{
    [Fact]
    public void MetersReachTheWindowWithoutAllocating()
    {
        using var pipeline = new TestPipeline(new FakeNetwork());
        var meters = new MeterReader(pipeline.Stream);
        var pipe = new MemoryStream(1 << 20);
        using var messages = new MessageStream(pipe);
        MeterReading last = null;
        long allocated = 0;
        for (int reading = 0; reading < 2 * MeterReader.Readings; reading++)
        {
            pipeline.Device.Feed(Signals.Noise(5, 800));
            pipe.SetLength(0);
            long before = GC.GetAllocatedBytesForCurrentThread();
            messages.TryWrite(MetersRead.Of(last = meters.Read()));
            allocated += reading < MeterReader.Readings ? 0 : GC.GetAllocatedBytesForCurrentThread() - before;
        }

        pipe.Position = 0;
        Assert.Equal(0, allocated);
        Assert.Equivalent(last, Assert.IsType<MetersRead>(messages.Read()).Meters);
    }

    [Fact]
    public void AReadingThatIsNotANumberStillArrives()
    {
        var pipe = new MemoryStream();
        using var messages = new MessageStream(pipe);

        messages.TryWrite(new MetersRead(new MeterReading { LimiterReductionDb = float.NaN }));

        pipe.Position = 0;
        Assert.Equal(float.NaN, Assert.IsType<MetersRead>(messages.Read()).Meters.LimiterReductionDb);
    }
}
