using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests;

/// <summary>Someone claps in a simulated room: in front, at the left, above, and then anywhere.</summary>
internal sealed record Clapping(int Seed = 1)
{
    private static readonly Position Listener = new(2.9, 2.4, 1.5);

    public int SampleRate { get; init; } = 48000;

    public double SpacingSeconds { get; init; } = 0.45;

    public int Count { get; init; } = 23;

    /// <summary>How far above and below the rig the claps go. At 0, the third is level too.</summary>
    public double MaxElevationDegrees { get; init; } = 55;

    public double ReverberationSeconds { get; init; } = 0.2;

    /// <summary>Of the claps' first 5 ms, over white noise.</summary>
    public double SnrDb { get; init; } = 30;

    public Direction[] Directions
    {
        get
        {
            var random = new Random(Seed);
            double top = double.SinPi(MaxElevationDegrees / 180);
            return
            [
                Direction.Front, Direction.FromDegrees(90, 0), Direction.FromDegrees(200, top > 0 ? 90 : 0),
                .. Enumerable.Range(3, Count - 3).Select(_ => Direction.FromDegrees(
                    random.Between(0, 360), 180 * double.AsinPi(random.Between(-top, top)))),
            ];
        }
    }

    /// <summary>The first sample of the stretch that holds a clap, which begins 0.1 s into it.</summary>
    public int StartOf(int clap) => (int)(clap * SpacingSeconds * SampleRate);

    public AudioBuffer Record(Rig rig)
    {
        var random = new Random(Seed + 1000);
        var room = new Shoebox(new(6.1, 5.2, 3.2), ReverberationSeconds) { Irregularity = 0.4, Seed = Seed };
        var mix = new AudioBuffer(rig.Microphones.Length, StartOf(Count) + (SampleRate / 2));
        double power = 0;
        foreach ((int clap, Direction direction) in Directions.Index())
        {
            double metres = random.Between(0.9, 1.4);
            AudioBuffer heard = new Scene(room, Listener, [new(Burst(random), Listener + direction.At(metres))])
                .Record(rig, SampleRate).Microphones;
            power += TensorPrimitives.SumOfSquares<float>(heard[0][..(SampleRate / 100)])
                / (0.005 * SampleRate * Count);
            for (int input = 0; input < mix.Channels; input++)
            {
                Span<float> target = mix[input].Slice(StartOf(clap) + (SampleRate / 10), heard.Length);
                TensorPrimitives.Add(target, heard[input], target);
            }
        }

        double deviation = Math.Sqrt(power * Math.Pow(10, -SnrDb / 10));
        TensorPrimitives.Add(mix.All, Signals.Noise(mix.Channels, mix.Length, Seed, deviation).All, mix.All);
        return mix;
    }

    /// <summary>Noise that decays within a few milliseconds, and falls off above a few kilohertz.</summary>
    private float[] Burst(Random random)
    {
        float[] burst = Signals.Noise(1, SampleRate / 4, random.Next(), random.Between(0.05, 0.12))[0].ToArray();
        (double decaySamples, double memory, double last) =
            (random.Between(0.001, 0.004) * SampleRate, Math.Exp(-Math.Tau * random.Between(2000, 5000) / SampleRate),
                0);
        return [.. burst.Select((sample, index) =>
            (float)(last = index > 12 * decaySamples ? 0
                : (memory * last) + (sample * Math.Exp(-index / decaySamples) / 2)))];
    }
}
