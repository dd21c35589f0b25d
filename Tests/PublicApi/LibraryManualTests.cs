using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Binaural;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Compute;
using RealtimeEncoder.Inference.Streaming;

namespace RealtimeEncoder.Tests;

/// <summary>What the libraries offer beyond a plain rig, used as another program would, with no internals.</summary>
public sealed class LibraryManualTests
{
    private const int Rate = 16000, Frames = Rate / 2;
    private const double SpeedOfSound = 343;

    private static readonly Position[] Corners =
        [new(0.03, 0.03, 0.03), new(0.03, -0.03, -0.03), new(-0.03, 0.03, -0.03), new(-0.03, -0.03, 0.03)];

    private static readonly Rig Bench = new("Bench", Boundary.Open, [.. Corners, default]);

    /// <summary>An open microphone at (x, y, z) hears a wave from the left y / c early.</summary>
    private static double FromTheLeft(Position place, double seconds) => Tone(seconds + (place.Y / SpeedOfSound));

    /// <summary>Omnis this close together could not tell the direction, so the patterns must have been used.</summary>
    [Fact]
    public void CardioidsInOnePlaceAreEncodedByTheirPatterns()
    {
        Rig rig = new Rig("A-format", Boundary.Open, Corners.Select(corner => corner * 0.03)).WithPatterns(
            [new(0.5, 45, 35.26), new(0.5, -45, -35.26), new(0.5, 135, -35.26), new(0.5, -135, 35.26)]);

        AssertHearsLeft(rig, (place, seconds) => (0.5 + (0.5 * place.Y / place.Length)) * FromTheLeft(place, seconds));
    }

    /// <summary>In the bass, the way round a rigid sphere makes every delay half as long again.</summary>
    [Fact]
    public void ASphereInTheWayIsAllowedFor() => AssertHearsLeft(
        Rig.AroundSphere("Ball", Corners[0].Length / 2, Corners.Select(corner => corner * 0.5)),
        (place, seconds) => FromTheLeft(place * 1.5, seconds));

    /// <summary>The rig's positions are the mirror image of those that were measured.</summary>
    [Fact]
    public void MeasuredResponsesTakeThePlaceOfThePositions()
    {
        const int Delay = 32;
        Position[] sources =
        [
            .. from elevation in (double[])[-60, -30, 0, 30, 60]
               from azimuth in Enumerable.Range(0, 12).Select(step => double.SinCosPi(step / 6.0))
               let up = double.SinCosPi(elevation / 180)
               select new Position(azimuth.CosPi * up.CosPi, azimuth.SinPi * up.CosPi, up.SinPi),
        ];
        static float[] Response(Position source, Position place)
        {
            double lead = ((source.X * place.X) + (source.Y * place.Y) + (source.Z * place.Z)) / SpeedOfSound * Rate;
            return [.. Enumerable.Range(-Delay, 2 * Delay).Select(tap => tap + lead)
                .Select(late => (float)((late == 0 ? 1 : double.SinPi(late) / (Math.PI * late))
                    * Math.Exp(-late * late / 200)))];
        }

        var responses = new MeasuredResponses(
            sources,
            [.. sources.Select(source => Bench.Microphones.Select(place => Response(source, place)).ToArray())],
            Rate,
            Delay);
        Rig rig = new Rig("Device", Boundary.Open, Bench.Microphones.Select(place => place with { Y = -place.Y }))
            .WithResponses(responses);

        Assert.Equal((5, Rate), (rig.Responses.Microphones, rig.Responses.SampleRate));
        AssertHearsLeft(rig, (place, seconds) => FromTheLeft(place with { Y = -place.Y }, seconds));
    }

    /// <summary>Five microphones cannot resolve most of the second order, so the least error leaves it quiet.</summary>
    [Fact]
    public void WithoutDiffuseEqualisationTheTrebleOfTheSecondOrderIsQuieter()
    {
        var random = new Random(1);
        float[] noise = [.. Enumerable.Range(0, 5 * Frames).Select(_ => random.NextSingle() - 0.5f)];
        double EnergyOfSecondOrder(bool diffuseEq)
        {
            using var encoder = AmbisonicEncoder.Linear(Bench, sampleRate: 48000, diffuseEq: diffuseEq);
            float[] ambix = new float[9 * Frames];
            encoder.Process(noise, ambix);
            return ambix.Chunk(9).Sum(frame => frame[4..].Sum(sample => sample * sample));
        }

        Assert.InRange(10 * Math.Log10(EnergyOfSecondOrder(true) / EnergyOfSecondOrder(false)), 3, 30);
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void AnEncoderForACallbackTakesPlanarBlocksAtThirdOrder(bool isDirect)
    {
        var options = new NeuralOptions { Compute = ComputeChoice.Cpu };
        using StreamingEncoder encoder = isDirect
            ? NeuralModel.Shipped.CreateDirectEncoder(Bench, Rate, blockFrames: 256, AmbisonicOrder.Third, options)
            : NeuralModel.Shipped.CreateStreamingEncoder(Bench, Rate, blockFrames: 256, AmbisonicOrder.Third, options);
        encoder.WaitsForNetwork = true;
        var ambix = new AudioBuffer(encoder.Channels, Frames);
        float[] planar =
        [
            .. from place in Bench.Microphones
               from frame in Enumerable.Range(0, Frames)
               select (float)FromTheLeft(place, (double)frame / Rate),
        ];

        encoder.Process(planar, ambix.All);

        Assert.Equal((5, 16, true), (encoder.Microphones, ambix.Channels, encoder.WaitsForNetwork));
        Assert.Equal(1, AlongW(ambix, acn: 1), 0.2);

        // From the left, the harmonic of sin 3φ is −√(5/8) in SN3D. A fixed filter would leave it near 0.
        Assert.InRange(AlongW(ambix, acn: 9), -1, -0.3);
    }

    [Theory]
    [InlineData("upright", 0.03, 0.01, 0.02)]
    [InlineData("inverted", 0.03, -0.01, -0.02)]
    [InlineData("end-fire", 0.02, 0.01, -0.03)]
    [InlineData("90,0,0", -0.01, 0.03, 0.02)]
    public void AMountingIsFoundByItsTextAndTurnsARig(string text, double x, double y, double z)
    {
        Mounting[] all = [Mounting.Upright, Mounting.Inverted, Mounting.EndFire, new(YawDegrees: 90, 0, 0)];
        Mounting mounting = Assert.Single(all, each => each.ToString() == text);

        Rig turned = mounting.Apply(new Rig("Pair", Boundary.Open, [new(0.03, 0.01, 0.02), default]));

        Assert.Equal(mounting, Mounting.Parse(text));
        Assert.Equal(0, (turned.Microphones[0] - new Position(x, y, z)).Length, 1e-12);
    }

    [Fact]
    public void WhatIsShownToUsersHasItsName()
    {
        Assert.Equal("KEMAR", Hrtf.Kemar.Name);
        Assert.Equal("directml", new ComputeReport(ComputeChoice.DirectML, "it was faster").Name);
        Assert.StartsWith("diffm2a", NeuralModel.Shipped.Id);
    }

    private static double Tone(double seconds) => 0.1 * Math.Sin(Math.Tau * 431 * seconds);

    /// <summary>In SN3D, a plane wave from the left has Y = W and nothing in X or Z.</summary>
    /// <param name="heard">What the rig's microphone at a position picks up at a time.</param>
    private static void AssertHearsLeft(Rig rig, Func<Position, double, double> heard)
    {
        using var encoder = AmbisonicEncoder.Linear(rig, Rate, AmbisonicOrder.First, diffuseEq: false);
        float[] interleaved = new float[4 * Frames];
        encoder.Process(
            [.. Enumerable.Range(0, Frames)
                .SelectMany(frame => rig.Microphones.Select(place => (float)heard(place, (double)frame / Rate)))],
            interleaved);
        var ambix = new AudioBuffer(4, Frames);
        foreach ((int index, float sample) in interleaved.Index())
        {
            ambix[index % 4][index / 4] = sample;
        }

        Assert.Equal(1, AlongW(ambix, acn: 1), 0.2);
        Assert.Equal(0, double.Hypot(AlongW(ambix, acn: 2), AlongW(ambix, acn: 3)), 0.15);
    }

    /// <summary>A channel's gain relative to W, once the encoder has settled.</summary>
    private static double AlongW(AudioBuffer ambix, int acn)
    {
        (float[] w, float[] channel) = ([.. ambix[0][(Frames / 2)..]], [.. ambix[acn][(Frames / 2)..]]);
        return channel.Zip(w, (a, b) => a * b).Sum() / w.Sum(sample => sample * sample);
    }
}
