using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Calibration.Claps;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Formats.Rigs;

namespace RealtimeEncoder.Tests.Rigs;

public class RigMeasurementTests(ITestOutputHelper log)
{
    private static readonly Clapping Usual = new();
    private static readonly Rig Irregular =
        SampleRigs.Irregular.WithPositions(SampleRigs.Irregular.Microphones.Centred());
    private static readonly Lazy<AudioBuffer> Heard = new(() => Usual.Record(Irregular));

    [Theory]
    [InlineData("Scattered 4")]
    [InlineData("Scattered 16")]
    public void PositionsComeWhateverTheInputsDelaysGainsAndPolarities(string name)
    {
        Rig rig = SampleRigs.Named(name);
        AudioBuffer heard = Usual.Record(rig = rig.WithPositions(rig.Microphones.Centred()));
        for (int input = 0; input < heard.Channels; input++)
        {
            heard[input][..^(13 * input)].CopyTo(heard[input][(13 * input)..]);
            TensorPrimitives.Multiply(heard[input], input % 3 == 1 ? -0.3f : 1.2f, heard[input]);
        }

        RigMeasurement measurement = Measure(heard);

        Assert.InRange(MeanErrorMetres(measurement, rig), 0, 0.0005);
        Assert.Equal(rig.Microphones.Select((_, i) => i % 3 == 1), measurement.Measured.Inputs.Select(i => i.Inverted));
        AssertSays(measurement, "not aligned in time", "gains differ by 12");
    }

    [Fact]
    public void ClippedClapsEchoesAndHumDoNoHarm()
    {
        AudioBuffer heard = Heard.Value.Copy(.., ..);
        for (int input = 0; input < heard.Channels; input++)
        {
            Span<float> samples = heard[input];
            TensorPrimitives.MultiplyAdd(Heard.Value[(input + 1) % 5][..^8000], 0.7f, samples[8000..], samples[8000..]);
            for (int index = 0; index < samples.Length; index++)
            {
                // A loud clap is given its gain just as it comes.
                (int clap, int within) = Math.DivRem(index - (Usual.SampleRate / 10), Usual.StartOf(1));
                bool isLoud = clap is 1 or 7 or 8 && within is > 100 and < 15_000;
                samples[index] =
                    Math.Clamp(((isLoud ? 30 : 1) * samples[index]) + (0.01f * float.SinPi(index / 480f)), -0.5f, 0.5f);
            }
        }

        RigMeasurement measurement = Measure(heard);

        Assert.InRange(MeanErrorMetres(measurement, Irregular), 0, 0.001);
        AssertSays(measurement, "20 of 23 claps");
    }

    [Fact]
    public void ClapsAreCountedAndPlacedAndTheGapsNamed()
    {
        var listener = new ClapListener(5, Usual.SampleRate, null, "");
        int[] fromTheLeft = [.. Enumerable.Range(0, Usual.Count).Where(clap => Usual.Directions[clap].Y > -0.45)];
        List<ClapProgress> steps = [];
        foreach (int clap in fromTheLeft)
        {
            listener.Write(Heard.Value.Copy(.., Usual.StartOf(clap)..(Usual.StartOf(clap + 1) + 1)), Usual.StartOf(1));
            steps.AddRange(steps.Count < 2 || clap == fromTheLeft[^1] ? [listener.Measure().Progress] : []);
        }

        Assert.Equal(["Now at its left.", "Now above it."], steps[..2].Select(step => step.Prompt));
        Assert.Equal((fromTheLeft.Length, false), (steps[^1].Claps, steps[^1].IsComplete));
        Assert.Contains("at the right", steps[^1].Prompt);
        Assert.Equal(["in front", "at the left", "above"], steps[^1].Marks.Take(3).Select(mark => mark.Place));
        Assert.All(steps[^1].Marks.Zip(fromTheLeft), clap => Assert.InRange(
            Direction.FromDegrees(clap.First.Azimuth, clap.First.Elevation).DegreesTo(Usual.Directions[clap.Second]), 0,
                3));
    }

    [Fact]
    public void RoughRigKeepsItsOriginAndMountingAndItsCorrectionsStayWithTheInputs()
    {
        Rig own = Mounting.Inverted.Apply(Irregular);
        Position[] truth = [.. own.Microphones.Select(place => place + new Position(0.01, 0, -0.02))];
        var rough = new RigDocument(
            own.WithPositions(truth.Zip(own.Microphones, (place, outwards) => place + (outwards * 0.07))))
        {
            Mounting = Mounting.Inverted,
            Inputs = [new(-2)],
        };

        RigMeasurement measurement = Measure(Heard.Value.Rewired(2, 1, 0, 3, 4), rough);

        Assert.InRange(MeanErrorMetres(measurement, own.WithPositions(truth).Select([2, 1, 0, 3, 4])), 0, 0.0005);
        Assert.Equal(0.07 * own.Microphones[2].Length, measurement.Capsules[0].MovedMetres.Value, 0.0003);
        Assert.Equal((Mounting.Inverted, -2), (measurement.Measured.Mounting, measurement.Measured.Inputs[0].TrimDb));
        AssertSays(measurement, "input 1 is microphone 3 and input 3 is microphone 1");
    }

    [Theory]
    [InlineData("Tetrahedron", 1.06)]
    [InlineData("Sphere", 1.06)]
    [InlineData("Headworn", 1)]
    [InlineData("A-format", 1)]
    public void SwapThatOnlyMirrorsARigIsFoundAndASphereOrPatternsAreRespected(string name, double roughScale)
    {
        Rig rig = SampleRigs.Named(name),
            rough = rig.WithPositions(rig.Microphones.Select(place => place * roughScale));
        int[] wiring = [0, 2, 1, .. Enumerable.Range(3, rig.Microphones.Length - 3)];

        RigMeasurement measurement = Measure((Usual with { Count = 18 }).Record(rig).Rewired(wiring), new(rough));

        Assert.InRange(MeanErrorMetres(measurement, rig.Select(wiring)), 0, name == "Headworn" ? 0.0015 : 0.0005);
        Assert.Equal(rig.Select(wiring).Patterns.ToArray(), measurement.Measured.Geometry.Patterns);
        AssertSays(measurement, "input 2 is microphone 3", rig.IsDirectional ? "too small to measure" : "moved by");
        Assert.DoesNotContain(measurement.Findings, finding => finding.Text.Contains("in doubt"));
    }

    [Fact]
    public void ClapsFromOneHeightKeepTheRoughHeightsOrAreRefused()
    {
        AudioBuffer heard = (Usual with { MaxElevationDegrees = 0, Count = 16 }).Record(Irregular);
        Rig rough = Irregular.WithPositions(Irregular.Microphones.Select(p => new Position(1.1 * p.X, 1.1 * p.Y, p.Z)));

        RigMeasurement refined = Measure(heard, new(rough)), blind = Measure(heard);

        Assert.InRange(MeanErrorMetres(refined, Irregular), 0, 0.001);
        AssertSays(refined, "heights are kept");
        Assert.Null(blind.Measured);
        AssertSays(blind, "one height");
        Assert.Contains("high up and low down", blind.Progress.Prompt);
    }

    [Theory]
    [InlineData("deaf input", "No claps reach input 3")]
    [InlineData("no axes", "first three claps")]
    [InlineData("few claps", "at least 10")]
    [InlineData("cardioids", "directional")]
    public void WhatClapsCannotShowIsRefusedWithTheCause(string fault, string cause)
    {
        AudioBuffer heard = fault switch
        {
            "few claps" => Heard.Value.Copy(.., ..Usual.StartOf(7)),
            "cardioids" => (Usual with { Count = 8, ReverberationSeconds = 0 }).Record(SampleRigs.AFormat),
            _ => Heard.Value.Copy(.., ..),
        };
        for (int input = 0; fault == "no axes" && input < heard.Channels; input++)
        {
            heard[input][..Usual.StartOf(1)].CopyTo(heard[input][Usual.StartOf(1)..]);
        }

        Signals.Noise(1, fault == "deaf input" ? heard.Length : 0, deviation: 1e-3).All.CopyTo(heard[2]);

        RigMeasurement measurement = Measure(heard);

        Assert.Null(measurement.Measured);
        AssertSays(measurement, cause);
    }

    /// <summary>It takes a few minutes, so it runs only when asked for.</summary>
    [Fact(Explicit = true)]
    public void RandomRigsInRandomRoomsComeWithinHalfAMillimetre()
    {
        double[] errors = [.. Enumerable.Range(100, 52).Select(seed =>
        {
            var random = new Random(seed);
            Position[] places = [.. SphereGrid.Fibonacci(4 + (seed % 13))
                .Select(even => even.At(random.Between(0.03, 0.07)) + random.AnyDirection().At(0.015))];
            var rig = new Rig("Random", Boundary.Open, places.Centred());
            return MeanErrorMetres(
                Measure(new Clapping(seed) { ReverberationSeconds = random.Between(0.15, 0.4) }.Record(rig)), rig);
        })];

        log.WriteLine(
            $"{1000 * errors.Average():0.00} mm on average, and {1000 * errors.Max():0.00} for the worst rig");
        Assert.InRange(errors.Average(), 0, 0.0005);
    }

    private static RigMeasurement Measure(AudioBuffer heard, RigDocument rough = null)
    {
        var listener = new ClapListener(heard.Channels, Usual.SampleRate, rough, "Measured");
        listener.Write(heard, heard.Length);
        return listener.Finish();
    }

    private static void AssertSays(RigMeasurement measurement, params string[] words) => Assert.All(
        words, part => Assert.Contains(part, string.Join(' ', measurement.Findings.Select(finding => finding.Text))));

    private double MeanErrorMetres(RigMeasurement measurement, Rig truth)
    {
        Assert.True(measurement.Measured is not null, measurement.Findings[0].Text);
        double metres =
            measurement.Measured.Geometry.Microphones.Zip(truth.Microphones, (a, b) => (a - b).Length).Average();
        log.WriteLine($"{truth.Name}: {1000 * metres:0.00} mm");
        return metres;
    }
}
