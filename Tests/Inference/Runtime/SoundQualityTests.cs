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
    public void DiffuseSoundIsFlatAndSteadyWithNoStepWhereTheNetworkEnds(string preset)
    {
        Rig rig = RigLibrary.Load(preset).Rig;
        var layout = new StftLayout(48000);
        (AudioBuffer microphones, AudioBuffer pressure) = Diffuse(rig, layout, seconds: 3);
        SpectralFrame[] truth = Stft.Analyse(layout, pressure)[30..^2];
        SpectralFrame[] encoded = Stft.Analyse(layout, Encode(rig, layout.SampleRate, microphones, Defaults))[30..^2];
        SpectralFrame[] linear =
            Stft.Analyse(layout, EncodeLinearly(rig, layout.SampleRate, microphones, true))[30..^2];
        double BandDb(IEnumerable<SpectralFrame> frames, Range channels, double lowHz, double highHz) =>
            10 * Math.Log10(
                Powers(frames, channels, (int)(lowHz / layout.BinHz)..(int)(highHz / layout.BinHz)).Average() + 1e-12);

        double[] thirds = [.. Enumerable.Range(0, 22).Select(band => 100 * Math.Pow(2, band / 3.0))
            .Select(hz => BandDb(encoded, ..1, hz, hz * 1.26 + 32) - BandDb(truth, ..5, hz, hz * 1.26 + 32))];
        double[] steps = [.. Enumerable.Range(0, 3).Select(Harmonics.ChannelsOf).Select(degree =>
            BandDb(encoded, degree, 6500, 7000) - BandDb(linear, degree, 6500, 7000))];
        double[] blocks = [.. encoded.Chunk(12).SkipLast(1).Select(block => BandDb(block, 1..9, 100, 7000))];

        // Musical noise is isolated peaks, which raise the kurtosis above that of steady noise: 2.
        double kurtosis = Enumerable.Range(32, 192).Average(bin =>
        {
            double[] powers = [.. Powers(encoded, 8..9, bin..(bin + 1))];
            return powers.Average(power => power * power) / Math.Pow(powers.Average(), 2);
        });
        output.WriteLine($"W {thirds.Min():0.0} to {thirds.Max():0.0} dB, step {steps.MaxBy(Math.Abs):0.0} dB, "
            + $"pumping {blocks.Max() - blocks.Min():0.0} dB, kurtosis {kurtosis:0.00}");
        Assert.All(thirds, level => Assert.InRange(level, -2, 2));
        Assert.All(steps, step => Assert.InRange(step, -2, 2));
        Assert.InRange(blocks.Max() - blocks.Min(), 0, 1.5);
        Assert.InRange(kurtosis, 1.5, 3);
    }

    [Theory]
    [InlineData(0)]
    [InlineData(100)]
    [InlineData(200)]
    public void AClapIsNotHeardBeforeItHappens(int offset)
    {
        float[] claps = Noise(1, Rate)[0].ToArray();
        int start = 8192 + offset;
        claps = [.. claps.Select((sample, index) => index < start ? 0 : sample * MathF.Exp((start - index) / 80f))];
        SceneRecording scene = InRoom(SampleRigs.Tetrahedron, Rate, claps);
        AudioBuffer encoded = Encode(SampleRigs.Tetrahedron, Rate, scene.Microphones, Defaults);

        // Backward masking covers the last few milliseconds.
        int arrival = Array.FindIndex(scene.Ambisonics[0].ToArray(), sample => Math.Abs(sample) > 1e-3), masked =
            Rate / 250;
        double preEchoDb = LevelDb(encoded.Copy(.., (arrival - 320)..(arrival - masked)).All)
            - LevelDb(encoded.Copy(.., arrival..(arrival + 256)).All);
        output.WriteLine($"pre-echo {preEchoDb:0.0} dB");
        Assert.InRange(preEchoDb, -300, -25);
    }

    private static IEnumerable<double> Powers(IEnumerable<SpectralFrame> frames, Range channels, Range bins) =>
        from frame in frames
        from channel in Enumerable.Range(0, frame.Channels).Take(channels)
        from bin in Enumerable.Range(0, frame.Bins).Take(bins)
        select Math.Pow(frame[channel, bin].Magnitude, 2);
}
