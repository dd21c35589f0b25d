using System.Numerics.Tensors;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Rigs;
using RealtimeEncoder.Dsp.Simulation;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests.Calibration;

/// <summary>A random rig, described with a ruler's errors, hears one to six sources in turn in a random room.</summary>
internal sealed record CablingTrial(Rig Described, AudioBuffer Heard)
{
    public const int SampleRate = 16000;

    private const int Length = 6 * SampleRate;

    public static CablingTrial Draw(int seed)
    {
        var random = new Random(seed);
        Rig rig = DrawRig(random);
        int places = random.Chance(0.35) ? 1 : random.Next(2, 7);
        double seconds = random.Chance(0.15) ? 0 : random.Between(0.12, 0.5);
        var size = new Position(random.Between(5, 9), random.Between(5, 7), random.Between(2.6, 4));
        var listener = new Position(size.X * random.Between(0.45, 0.55), size.Y * random.Between(0.45, 0.55), 1.3);
        float[] syllables = RoomSound.Syllables(Length, seed);
        SoundSource[] sources = [.. Enumerable.Range(0, places).Select(place => new SoundSource(
            [.. syllables.Select((sample, index) => index * places / Length == place ? sample : 0)],
            listener + Direction.FromDegrees(random.Between(0, 360), random.Between(-15, 25))
                .At(random.Between(0.8, 2.2))))];
        var room = new Shoebox(size, seconds) { Irregularity = random.Between(0, 1), Seed = seed };
        AudioBuffer heard = new Scene(room, listener, sources).Record(rig, SampleRate).Microphones;
        double hiss = Math.Pow(10, random.Between(-4.5, -3));
        TensorPrimitives.Add(heard.All, Signals.Noise(heard.Channels, Length, seed, hiss).All, heard.All);

        double error = rig.Boundary == Boundary.Rigid ? 0.002 : random.Between(0, 0.005);
        return new(rig.WithPositions(rig.Microphones.Select(place => place + random.AnyDirection().At(error))), heard);
    }

    /// <summary>Scattered, nearly symmetric, flat or on a sphere.</summary>
    private static Rig DrawRig(Random random)
    {
        (int count, double radius) = (random.Chance(0.6) ? 5 : random.Next(4, 9), random.Between(0.035, 0.08));
        int kind = random.Next(6);
        var turn = Rotation.FromYawPitchRoll(random.Between(0, 360), random.Between(-90, 90), random.Between(0, 360));
        Position[] places;
        do
        {
            places = [.. SphereGrid.Fibonacci(count).Select(even => kind switch
            {
                0 => turn.Apply(even).At(radius) + random.AnyDirection().At(0.15 * radius),
                1 => Direction.FromDegrees(random.Between(0, 360), 0).At(radius * Math.Sqrt(random.NextDouble())),
                2 => random.AnyDirection().At(radius),
                _ => random.AnyDirection().At(radius * Math.Cbrt(random.NextDouble())),
            })];
        }
        while (places.Any(a => places.Count(b => (a - b).Length < 0.02) > 1));
        return new("Random", kind == 2 ? Boundary.Rigid : Boundary.Open, places);
    }
}
