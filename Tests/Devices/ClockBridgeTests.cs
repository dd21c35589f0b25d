using RealtimeEncoder.Devices.Platform;

namespace RealtimeEncoder.Tests.Devices;

public sealed class ClockBridgeTests
{
    private const int Rate = 48_000;
    private const double StepRadians = Math.Tau * 100 / Rate;

    [Theory]
    [InlineData(256, 256, 300)]
    [InlineData(256, 256, -300)]
    [InlineData(480, 128, 300)]
    [InlineData(128, 480, -300)]
    public void ATonePassesDriftingClocksWithoutAClickOrGrowingDelay(int writeFrames, int readFrames, int driftPpm)
    {
        var bridge = new ClockBridge(1, writeFrames, readFrames);
        float[] heard =
            Carry(bridge, writeFrames, readFrames, 1 + (driftPpm * 1e-6), 120, frame => Math.Sin(frame * StepRadians));

        // A sine's steepest step, and the little that squeezing a block by one frame adds.
        double steepest = heard.Skip(1).Zip(heard, (after, before) => Math.Abs(after - before)).Max();
        Assert.InRange(steepest, 0.99 * StepRadians, 1.02 * StepRadians);

        float[] clock =
            Carry(new(1, writeFrames, readFrames), writeFrames, readFrames, 1 + (driftPpm * 1e-6), 120, frame => frame);
        Assert.InRange((clock.Length * (1 + (driftPpm * 1e-6))) - clock[^1], 0, 2.5 * bridge.MarginFrames);
    }

    [Fact]
    public void OnOneClockEverySampleIsUnchanged()
    {
        float[] heard = Carry(new ClockBridge(1, 256, 256), 256, 256, 1, 10, frame => frame + 1);

        float[] flowing = [.. heard.SkipWhile(sample => sample == 0)];
        Assert.InRange(heard.Length - flowing.Length, 256, 1024);
        Assert.Equal(Enumerable.Range(1, flowing.Length).Select(frame => (float)frame), flowing);
    }

    [Fact]
    public void AfterTheReaderStalledTheDelayIsShortAgain()
    {
        var bridge = new ClockBridge(1, 256, 256);
        for (int block = 0; block < 100; block++)
        {
            bridge.Write(new float[256]);
        }

        float[] clock = Carry(bridge, 256, 256, 1, 2, frame => frame);

        Assert.InRange(clock.Length - clock[^1], 0, 2 * bridge.MarginFrames);
    }

    private static float[] Carry(
        ClockBridge bridge, int writeFrames, int readFrames, double writerSpeed, int seconds, Func<int, double> signal)
    {
        float[] heard = new float[seconds * Rate / readFrames * readFrames];
        float[] block = new float[writeFrames];
        for (int read = 0, written = 0; read < heard.Length; read += readFrames)
        {
            for (; written <= read * writerSpeed; written += writeFrames)
            {
                for (int frame = 0; frame < writeFrames; frame++)
                {
                    block[frame] = (float)signal(written + frame);
                }

                bridge.Write(block);
            }

            bridge.Read(heard.AsSpan(read, readFrames));
        }

        return heard;
    }
}
