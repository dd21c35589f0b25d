using RealtimeEncoder.Devices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Engine.Diagnostics;
using RealtimeEncoder.Engine.Live;
using RealtimeEncoder.Formats.Text;
using RealtimeEncoder.Tests.Live;
using RealtimeEncoder.Tests.Pipeline;

namespace RealtimeEncoder.Tests.Diagnostics;

public sealed class DeviceTrialTests
{
    private const int Rate = 48_000, Period = 256;

    [Fact]
    public void TimingFindsTheRateTheLossAndTheJitter()
    {
        CallbackTiming timing = Timing(trueRate: 48_012, jitterSeconds: 0.002, lostSeconds: 0.020);

        Assert.Equal(48_012, timing.SampleRate, 0.5);
        Assert.Equal(0.020, timing.LostSeconds, 0.0002);
        Assert.Equal(0.001, timing.MedianJitter, 0.0001);
        Assert.Equal(0.002, timing.HighJitter, 0.0001);
    }

    [Theory]
    [InlineData(48_000, 0.0002, 0, 128, "Ready to record.")]
    [InlineData(48_000, 0.002, 0, 256, "Ready to record.")]
    [InlineData(48_000, 0.010, 0, 1024, "Ready to record.")]
    [InlineData(48_000, 0.0002, 0.01, 512, "Not ready: audio was lost")]
    [InlineData(44_100, 0.002, 0, 256, "Not ready: the sample rate is not the stated one")]
    public void TheVerdictAndTheBufferFollowTheTiming(int rate, double jitter, double lost, int buffer, string verdict)
    {
        TrialReport report = TrialVerdict.Of(Measured(Timing(rate, jitter, lost)));

        Assert.Equal(verdict.StartsWith('R'), report.Passed);
        Assert.Matches($@"\b{buffer} samples", report.Findings[^2].Text);
        Assert.StartsWith(verdict, report.Findings[^1].Text);
    }

    [Theory]
    [InlineData(@"'C:\Users\Ana Lee\Music\ears.sofa' is gone.", "'.../ears.sofa' is gone.")]
    [InlineData("Writing /media/ana/card/T001 failed.", "Writing .../T001 failed.")]
    [InlineData("Choose 1 and/or 2.", "Choose 1 and/or 2.")]
    public void TheReportNamesNoFolder(string notice, string expected) => Assert.Contains(
        new Finding("warning", expected), TrialVerdict.Of(Measured(null) with { Notices = [notice] }).Findings);

    [Fact]
    public void NoiseIsTheLevelBetweenTheSounds()
    {
        var manual = new ManualDevice(TestPipeline.Settings, 16_000, 160);
        using var device = new TimedDevice(manual, inputs: 5, seconds: 2);
        AudioBuffer inputs = Signals.Noise(5, 32_000, deviation: 0.001);
        inputs[1][..16_000].Fill(0.5f);

        device.Start((in _) => { });
        manual.Feed(inputs);

        InputLevels levels = device.LevelsOf(1);
        Assert.Equal(-6.02, levels.PeakDb, 0.01);
        Assert.Equal(-9.03, levels.RmsDb, 0.01);
        Assert.Equal(-60, levels.NoiseDb, 0.5);
    }

    private static TrialMeasurements Measured(CallbackTiming timing) => new(
        new SessionStatus { Device = new DeviceFormat(AudioBackend.Asio, "Desk", Rate, Period) },
        timing,
        [(1, new InputLevels(-12, -30, -80))]);

    /// <summary>30 s of callbacks that are evenly late by up to the jitter, with the loss in the middle.</summary>
    private static CallbackTiming Timing(double trueRate, double jitterSeconds, double lostSeconds)
    {
        var random = new Random(1);
        TimedBlock[] blocks = [.. Enumerable.Range(0, 30 * Rate / Period).Select(block => new TimedBlock(
            (block * Period / trueRate) + (jitterSeconds * random.NextDouble()) + (block > 3000 ? lostSeconds : 0),
            BusySeconds: 0.0003,
            FramesBefore: block * Period))];
        return CallbackTiming.Of(blocks, Rate, Period);
    }
}
