using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference;

namespace RealtimeEncoder.Tests.Runtime;

public class PublicApiTests
{
    [Fact]
    public void TheManualsExampleEncodesAStream()
    {
        var direction = Direction.FromDegrees(100, -20);
        AudioBuffer heard = new Scene(Shoebox.Anechoic, default, [new(Scenes.Babble(0.5, 48000), direction.At(5))])
            .Record(SampleRigs.Tetrahedron, 48000).Microphones;
        List<float> written = [];

        Example(Interleave(heard).Chunk(5 * 480), written.AddRange);

        Assert.InRange(ArrivalDirection.Of(Separate([.. written], 9), 48000).DegreesTo(direction), 0, 5);
    }

    [Fact]
    public void TheManualShowsTheExampleAsItIsHere()
    {
        string[] source = File.ReadAllLines(Path.Combine(Repository.Root, "Tests/Inference/Runtime/PublicApiTests.cs"));
        IEnumerable<string> example = source
            .SkipWhile(line => !line.StartsWith("    private static void Example(", StringComparison.Ordinal))
            .Skip(2).TakeWhile(line => line != "    }").Select(line => line[8..]);

        Assert.Contains(
            string.Join('\n', example),
            File.ReadAllText(Path.Combine(Repository.Root, "docs/library.md")).ReplaceLineEndings("\n"));
    }

    [Theory]
    [InlineData(1)]
    [InlineData(97)]
    [InlineData(3000)]
    public void AStreamEqualsOfflineEncodingDelayedByTheLatency(int block)
    {
        AudioBuffer heard = Signals.Noise(5, 6000);
        using var encoder = AmbisonicEncoder.Linear(SampleRigs.Irregular, 44100, AmbisonicOrder.First);
        float[] streamed = [.. Interleave(heard).Chunk(5 * block).SelectMany(input =>
        {
            float[] output = new float[input.Length / 5 * 4];
            encoder.Process(input, output);
            return output;
        })];

        AudioBuffer offline = Scenes.EncodeLinearly(SampleRigs.Irregular, 44100, heard, diffuseEq: true);
        Assert.Equal(0, Signals.LargestDifference(
            offline.Copy(..4, ..^encoder.LatencySamples).All,
            Separate(streamed, 4).Copy(.., encoder.LatencySamples..).All));
    }

    [Fact]
    public void BlocksAllocateNothingAndMustFit()
    {
        using AmbisonicEncoder encoder =
            NeuralModel.Shipped.CreateEncoder(SampleRigs.Ring, 16000, options: Scenes.Defaults);
        (float[] input, float[] output) = (Signals.Noise(5, 100).All.ToArray(), new float[900]);
        input[7] = float.NaN;

        Assert.Equal(0, Allocations.Of(() => encoder.Process(input, output)));
        Assert.All(output, sample => Assert.True(float.IsFinite(sample)));
        Assert.Throws<ArgumentException>(() => encoder.Process(input, new float[400]));
    }

    private static void Example(IEnumerable<float[]> blocks, Action<float[]> write)
    {
        var rig = new Rig("Bench prototype", Boundary.Open,
            [new(0.03, 0.03, 0.03), new(0.03, -0.03, -0.03), new(-0.03, 0.03, -0.03),
             new(-0.03, -0.03, 0.03), new(0, 0, 0)]);
        using AmbisonicEncoder encoder = NeuralModel.Shipped.CreateEncoder(rig, sampleRate: 48000);
        foreach (float[] microphones in blocks) // Five interleaved channels, of any length.
        {
            float[] ambix = new float[microphones.Length / encoder.Microphones * encoder.Channels];
            encoder.Process(microphones, ambix);
            write(ambix); // Nine interleaved channels, encoder.LatencySamples late.
        }
    }

    private static float[] Interleave(AudioBuffer audio) =>
        [.. Enumerable.Range(0, audio.All.Length)
            .Select(index => audio[index % audio.Channels][index / audio.Channels])];

    private static AudioBuffer Separate(float[] interleaved, int channels)
    {
        var audio = new AudioBuffer(channels, interleaved.Length / channels);
        for (int index = 0; index < interleaved.Length; index++)
        {
            audio[index % channels][index / channels] = interleaved[index];
        }

        return audio;
    }
}
