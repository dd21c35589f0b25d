using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;
using static RealtimeEncoder.Tests.Scenes;
using static RealtimeEncoder.Tests.Signals;

namespace RealtimeEncoder.Tests.Runtime;

/// <summary>What the shipped model must sound like. The measured figures go to the test's output.</summary>
public class SoundQualityTests(ITestOutputHelper output)
{
    public static TheoryData<string> Presets => [.. RigLibrary.Presets.Select(preset => preset.Key)];

    [Theory]
    [InlineData(16000, "Tetrahedron")]
    [InlineData(44100, "Irregular")]
    [InlineData(48000, "Sphere")]
    [InlineData(88200, "Tetrahedron")]
    [InlineData(96000, "Irregular")]
    public void FiveMicrophonesGiveAPlaneWaveItsSignAndGainInAllNineChannels(int rate, string name)
    {
        var source = Direction.FromDegrees(-125, 28);
        SceneRecording scene = new Scene(Shoebox.Anechoic, default, [new(Babble(0.8, rate), source.At(8))])
            .Record(SampleRigs.Named(name), rate);
        AudioBuffer encoded = Encode(SampleRigs.Named(name), rate, scene.Microphones, Defaults);

        Span<float> pressure = scene.Ambisonics[0];
        foreach ((int acn, double expected) in Harmonics.Of(source).Index())
        {
            Assert.Equal(
                expected, TensorPrimitives.Dot(encoded[acn], pressure) / TensorPrimitives.SumOfSquares(pressure), 0.1);
        }
    }

    [Theory]
    [InlineData(16000, "Irregular")]
    [InlineData(44100, "Tetrahedron")]
    [InlineData(48000, "Sphere")]
    public void TwoSourcesInARoomAreEncodedBetterThanByTheBestFixedFilter(int rate, string name)
    {
        Rig rig = SampleRigs.Named(name);
        SceneRecording scene = InRoom(rig, rate, Babble(2, rate), Babble(2, rate, seed: 2));
        Comparison Score(AudioBuffer estimate) => new(new(scene.Ambisonics, new(rate)), new(estimate, new(rate)));
        Comparison linear = Score(EncodeLinearly(rig, rate, scene.Microphones));
        Comparison mean = Score(Encode(rig, rate, scene.Microphones, MeanOnly));
        Comparison neural = Score(Encode(rig, rate, scene.Microphones, Defaults));

        Assert.InRange(mean.SiSdrDb(4) - linear.SiSdrDb(4), 0.5, 30);
        Assert.InRange(neural.SiSdrDb(9) - linear.SiSdrDb(9), 2, 30);
        Assert.InRange(linear.MagnitudeErrorDb(9) - neural.MagnitudeErrorDb(9), 1.5, 30);
    }

    [Theory]
    [MemberData(nameof(Presets))]
    public void DiffuseSoundIsFlatAndSteadyOverTheWholeBand(string preset)
    {
        Rig rig = RigLibrary.Load(preset).Rig;
        var layout = new StftLayout(48000);
        (AudioBuffer microphones, AudioBuffer pressure) = Fields.Diffuse(rig, layout, seconds: 3.5);

        // The encoder takes up to two seconds to recognise ambience.
        SpectralFrame[] truth = Stft.Analyse(layout, pressure)[100..^2];
        SpectralFrame[] encoded = Stft.Analyse(layout, Encode(rig, layout.SampleRate, microphones, Defaults))[100..^2];
        double BandDb(IEnumerable<SpectralFrame> frames, Range channels, double lowHz, double highHz) =>
            10 * Math.Log10(
                Powers(frames, channels, (int)(lowHz / layout.BinHz)..(int)(highHz / layout.BinHz)).Average() + 1e-12);

        double[] thirds = [.. Enumerable.Range(0, 23).Select(band => 100 * Math.Pow(2, band / 3.0))
            .Select(hz => BandDb(encoded, ..1, hz, hz * 1.26 + 32) - BandDb(truth, ..4, hz, hz * 1.26 + 32))];
        double white = BandDb(truth, ..1, 1500, 20_000);
        double[] channels = [.. from acn in Enumerable.Range(0, 9)
                                from band in Enumerable.Range(0, 11)
                                let hz = 1550 * Math.Pow(2, band / 3.0)
                                select BandDb(encoded, acn..(acn + 1), hz, hz * 1.26) - white
                                    - (10 * Math.Log10(Harmonics.DiffusePower(acn)))];
        double[] steps = [.. Enumerable.Range(0, 3).Select(Harmonics.ChannelsOf).Select(degree =>
            BandDb(encoded, degree, 6500, 7500) - BandDb(encoded, degree, 8000, 9000))];
        double Pumping(double lowHz, double highHz)
        {
            double[] blocks = [.. encoded.Chunk(12).SkipLast(1).Select(block => BandDb(block, 1..9, lowHz, highHz))];
            return blocks.Max() - blocks.Min();
        }

        // Musical noise is isolated peaks, which raise the kurtosis above that of steady noise: 2.
        double Kurtosis(int firstBin, int bins) => Enumerable.Range(firstBin, bins).Average(bin =>
        {
            double[] powers = [.. Powers(encoded, 8..9, bin..(bin + 1))];
            return powers.Average(power => power * power) / Math.Pow(powers.Average(), 2);
        });
        double pumping = Math.Max(Pumping(100, 7500), Pumping(7500, 20_000));
        double kurtosis = Math.Max(Kurtosis(32, 208), Kurtosis(240, 400));
        output.WriteLine($"W {thirds.Min():0.0} to {thirds.Max():0.0} dB, all {channels.Min():0.0} to "
            + $"{channels.Max():0.0} dB, step {steps.MaxBy(Math.Abs):0.0} dB, pumping {pumping:0.0} dB, "
            + $"kurtosis {kurtosis:0.00}");
        Assert.All(thirds, level => Assert.InRange(level, -2, 2));
        Assert.All(channels, level => Assert.InRange(level, -5, 5));
        Assert.All(steps, step => Assert.InRange(step, -2, 2));
        Assert.InRange(pumping, 0, 1.5);
        Assert.InRange(kurtosis, 1.5, 3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(300)]
    [InlineData(600)]
    public void AClapIsNotHeardBeforeItHappensInAnyBand(int offset)
    {
        const int FullRate = 48_000;
        float[] claps = Noise(1, FullRate)[0].ToArray();
        int start = 24_576 + offset;
        claps = [.. claps.Select((sample, index) => index < start ? 0 : sample * MathF.Exp((start - index) / 240f))];
        SceneRecording scene = InRoom(SampleRigs.Tetrahedron, FullRate, claps);
        AudioBuffer encoded = Encode(SampleRigs.Tetrahedron, FullRate, scene.Microphones, Defaults);

        // Backward masking covers the last few milliseconds.
        int arrival = Array.FindIndex(scene.Ambisonics[0].ToArray(), sample => Math.Abs(sample) > 1e-3);
        foreach ((double lowHz, double highHz) in new[] { (20.0, 7500.0), (7500, 20_000) })
        {
            AudioBuffer band = new ScoredSignal(encoded, new(FullRate), lowHz, highHz).Samples;
            double preEchoDb = LevelDb(band.Copy(.., (arrival - 960)..(arrival - (FullRate / 250))).All)
                - LevelDb(band.Copy(.., arrival..(arrival + 768)).All);
            output.WriteLine($"pre-echo {preEchoDb:0.0} dB from {lowHz} Hz");
            Assert.InRange(preEchoDb, -300, -25);
        }
    }

    private static IEnumerable<double> Powers(IEnumerable<SpectralFrame> frames, Range channels, Range bins) =>
        from frame in frames
        from channel in Enumerable.Range(0, frame.Channels).Take(channels)
        from bin in Enumerable.Range(0, frame.Bins).Take(bins)
        select Math.Pow(frame[channel, bin].Magnitude, 2);
}
