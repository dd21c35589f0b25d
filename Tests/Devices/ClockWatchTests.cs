using RealtimeEncoder.Devices;

namespace RealtimeEncoder.Tests.Devices;

public sealed class ClockWatchTests
{
    private const int Rate = 48_000;

    [Theory]
    [InlineData(64, 1)]
    [InlineData(48, 10)]
    [InlineData(256, 4)]
    [InlineData(8192, 1)]
    public void JitterBurstsAndACrystalsDriftAreNoLoss(int period, int burst) =>
        Assert.Equal((0, null), Run(period, trueRate: 47_985, burst));

    [Theory]
    [InlineData(128, 0.7)]
    [InlineData(256, 10)]
    [InlineData(2048, 10)]
    public void OneLostPeriodIsOneLoss(int period, double atSeconds) =>
        Assert.Equal((1, null), Run(period, Rate, lossesAt: [atSeconds]));

    [Fact]
    public void ALossThatTheDriverReportsIsNotCountedAgain() =>
        Assert.Equal((0, null), Run(256, Rate, lossesAt: [5, 9.99, 14.2], reported: true));

    [Fact]
    public void SmallLossesInEveryWindowDoNotPassForDrift() =>
        Assert.InRange(Run(96, Rate, lossesAt: [.. Enumerable.Range(1, 30).Select(n => n / 2.0)]).Losses, 25, 30);

    [Theory]
    [InlineData(44_100)]
    [InlineData(96_000)]
    public void AWrongRateIsMeasuredAndIsNoLoss(int trueRate)
    {
        (int losses, int? rate) = Run(256, trueRate);

        Assert.Equal(0, losses);
        Assert.Equal(trueRate, rate.Value, 0.003 * trueRate);
    }

    /// <summary>20 s of callbacks, of which most are up to 0.5 ms late and a few by 30 ms.</summary>
    private static (int Losses, int? Rate) Run(
        int period, double trueRate, int burst = 1, double[] lossesAt = null, bool reported = false)
    {
        var watch = new ClockWatch(Rate, period);
        var random = new Random(1);
        var pending = new Queue<double>(lossesAt ?? []);
        (int losses, double now, double lost) = (0, 0, 0);
        for (int block = 0; block < 20 * Rate / period; block++)
        {
            bool loses = pending.TryPeek(out double at) && block * period >= at * Rate && pending.Dequeue() > 0;
            lost += loses ? period / trueRate : 0;
            double due = lost + (((block / burst) + 1.0) * burst * period / trueRate);
            now = Math.Max(now, due + (random.Next(200) == 0 ? 0.03 : 0.0005 * random.NextDouble()));
            losses += watch.Next(1000 + now, loses && reported);
        }

        return (losses, watch.DisagreeingRate);
    }
}
