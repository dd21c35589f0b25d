using System.Globalization;
using System.Text.RegularExpressions;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Mastering;
using RealtimeEncoder.Formats.Audio;
using RealtimeEncoder.Formats.Export;

namespace RealtimeEncoder.Tests.Export;

public sealed class LevelTests : ExportFixture
{
    /// <summary>The calibration of ITU-R BS.1770: a full-scale sine of 997 Hz in one front channel.</summary>
    [Theory]
    [InlineData(48_000)]
    [InlineData(44_100)]
    public void AFullScaleSineIsThreeBelowZero(int rate)
    {
        var meter = new LoudnessMeter(rate, [1]);

        meter.Process(Listening.PlaneWave(0, 0, rate, n => double.SinPi(2 * 997.0 * n / rate)), 0, rate);

        Assert.Equal(-3.01, meter.IntegratedLufs.Value, 0.01);
    }

    [Theory]
    [InlineData("binaural", "", 0.05)]
    [InlineData("5.1", "", 0.0001)]
    [InlineData("7.1.4", "", 0.05)]
    [InlineData("ambix", "pan=mono|c0=c0,", 0.05)]
    public void LoudnessIsWhatFfmpegMeasures(string layout, string filters, double level)
    {
        Input(Bursts(level));

        string path = Export("out.wav", new() { Layout = Layout(layout), LoudnessLufs = -23 });

        Assert.Equal(-23, Loudness(path, filters).Lufs, 0.15);
        Assert.Empty(Result.Warnings);
        Assert.Equal(layout == "7.1.4", Result.Description.Contains("by BS.1770-4's weights"));
    }

    [Fact]
    public void PeaksThatTheTargetWouldPushOverTheCeilingAreLimitedWithAWarning()
    {
        // A quarter of the rate at 45°: its true peak is 3 dB above its samples.
        AudioBuffer field = Bursts(0.02);
        for (int frame = 0; frame < 200; frame++)
        {
            field[0][30_000 + frame] += (float)(double.SinPi(frame / 200.0) * double.SinPi((frame / 2.0) + 0.25));
        }

        Input(field);

        (double lufs, double peakDb) =
            Loudness(Export("out.wav", new() { Layout = ExportLayout.Stereo, LoudnessLufs = -16, CeilingDb = -2 }));

        Assert.Equal(-16, lufs, 0.15);
        Assert.InRange(peakDb, -2.3, -2);
        Assert.StartsWith("Peaks are limited by up to", Assert.Single(Result.Warnings));
    }

    [Fact]
    public void SilenceHasNoLoudness()
    {
        Input(new AudioBuffer(4, Rate));

        Assert.Contains(
            "is silent",
            Assert.Throws<InvalidInputException>(() => Export("out.wav", new() { LoudnessLufs = -23 })).Message);
        Assert.Single(Directory.GetFiles(Folder.Path));
    }

    [Theory]
    [InlineData("out.wav", SampleFormat.Pcm16)]
    [InlineData("out.flac", null)]
    [InlineData("out.opus", null)]
    public void AnIntegerExportThatClipsNamesTheGainThatAvoidsIt(string name, SampleFormat? samples)
    {
        Input(Listening.PlaneWave(0, 0, 1000, n => 1.5 * double.SinPi(n / 50.0)).Copy(..4, ..));

        Export(name, new() { Samples = samples, GainDb = 3 });
        string named = Regex.Match(Assert.Single(Result.Warnings), @"a gain of (\S+) dB").Groups[1].Value;
        Export(name, new() { Samples = samples, GainDb = double.Parse(named, CultureInfo.InvariantCulture) });

        Assert.Equal("-3.6", named);
        Assert.Empty(Result.Warnings);
    }

    /// <summary>Noise from behind, with a stretch 30 dB down that the relative gate must leave out.</summary>
    private static AudioBuffer Bursts(double level)
    {
        AudioBuffer noise = Signals.Noise(1, 3 * Rate, deviation: level);
        return Listening.PlaneWave(150, 10, noise.Length, n => noise[0][n] * (n / Rate == 1 ? 0.03 : 1));
    }
}
