using System.Reflection;
using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Encoders;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Spherical;
using RealtimeEncoder.Inference;
using RealtimeEncoder.Inference.Compute;

namespace RealtimeEncoder.Tests;

/// <summary>A program as a user of version 0.1.0 writes it. It must compile and pass without being changed.</summary>
public sealed class ReleasedProgramTests
{
    private const int Rate = 16000;
    private const double SpeedOfSound = 343;

    private static readonly Rig Bench = new(
        name: "Bench prototype",
        boundary: Boundary.Open,
        microphones:
        [
            new Position(0.03, 0.03, 0.03), new(0.03, -0.03, -0.03), new(-0.03, 0.03, -0.03), new(-0.03, -0.03, 0.03),
            new(X: 0, Y: 0, Z: 0),
        ]);

    [Fact]
    public void ThisProjectSeesNoInternals() => Assert.DoesNotContain(
        new[] { typeof(Rig), typeof(NeuralModel) }
            .SelectMany(type => type.Assembly.GetCustomAttributes<InternalsVisibleToAttribute>()),
        friend => friend.AssemblyName == typeof(ReleasedProgramTests).Assembly.GetName().Name);

    [Fact]
    public void LinearEncoderPutsASoundFromTheLeftInY()
    {
        using var encoder = AmbisonicEncoder.Linear(Bench, sampleRate: Rate, order: AmbisonicOrder.First);

        Assert.Equal((5, 4), (encoder.Microphones, encoder.Channels));
        AssertHearsLeft(encoder);
    }

    [Fact]
    public void ShippedModelPutsASoundFromTheLeftInY()
    {
        var options = new NeuralOptions { Steps = 2, Detail = 0, Seed = 1, DiffuseEq = true };
        using AmbisonicEncoder encoder = NeuralModel.Shipped.CreateEncoder(
            Bench, sampleRate: Rate, options: options with { Compute = ComputeChoice.Cpu });

        Assert.Equal(9, encoder.Channels);
        AssertHearsLeft(encoder);
    }

    [Fact]
    public void DefaultsAreThoseOfTheRelease()
    {
        var options = new NeuralOptions();

        Assert.Equal(
            (2, 0.3, 0, true, ComputeChoice.Auto),
            (options.Steps, options.Detail, options.Seed, options.DiffuseEq, options.Compute));
        Assert.Superset(new HashSet<int> { 2, 4 }, NeuralModel.Shipped.StepCounts.ToHashSet());
        Assert.Equal(20, Bench.MaxGainDb);
    }

    [Fact]
    public void WhatCannotBeUsedThrowsInvalidInputException()
    {
        Assert.Throws<InvalidInputException>(() => new Rig("One", Boundary.Open, [default]));
        Assert.Throws<InvalidInputException>(() => AmbisonicEncoder.Linear(Bench, 100));
        Assert.Throws<InvalidInputException>(() => NeuralModel.Load("no-such-model.onnx"));
    }

    /// <summary>In SN3D, a plane wave from the left has Y = W and nothing in X or Z.</summary>
    private static void AssertHearsLeft(AmbisonicEncoder encoder)
    {
        float[] microphones =
        [
            .. from frame in Enumerable.Range(0, Rate / 2)
               from place in Bench.Microphones
               select Chord(((double)frame / Rate) + (place.Y / SpeedOfSound)),
        ];
        float[] ambix = new float[Rate / 2 * encoder.Channels];
        encoder.Process(microphones, ambix);

        float[][] frames = [.. ambix.Chunk(encoder.Channels).Skip(Rate / 4)];
        double AlongW(int acn) => frames.Sum(frame => frame[acn] * frame[0]) / frames.Sum(frame => frame[0] * frame[0]);
        Assert.Equal(1, AlongW(1), 0.2);
        Assert.Equal(0, double.Hypot(AlongW(2), AlongW(3)), 0.15);

        // W is the pressure at the origin, as late as the encoder says.
        double delay = (double)((Rate / 4) - encoder.LatencySamples) / Rate;
        Assert.All(frames.Index(), at => Assert.Equal(Chord(delay + ((double)at.Index / Rate)), at.Item[0], 0.05));
    }

    private static float Chord(double seconds) =>
        (float)(0.1 * (Math.Sin(Math.Tau * 431 * seconds) + Math.Sin(Math.Tau * 677 * seconds)));
}
