using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Simulation;

/// <summary>The distributions that random scenes are made of.</summary>
internal static class RandomDraws
{
    /// <summary>A generator for one item of a seeded series. Neighbouring items are unrelated.</summary>
    public static Random For(int seed, long item) => new((int)(SplitMix.Hash(seed, (ulong)item) >> 1));

    public static bool Chance(this Random random, double probability) => random.NextDouble() < probability;

    public static double Between(this Random random, double low, double high) =>
        low + (random.NextDouble() * (high - low));

    public static double Normal(this Random random) => MathNet.Numerics.Distributions.Normal.Sample(random, 0, 1);

    /// <summary>Steady noise of a random colour, from white to a deep rumble.</summary>
    public static float[] Noise(this Random random, int samples)
    {
        double memory = Math.Max(0, 1 - Math.Pow(10, -random.Between(-0.6, 1.7))), last = 0;
        return [.. Enumerable.Range(0, samples).Select(_ => (float)(last = (memory * last) + random.Between(-1, 1)))];
    }

    /// <summary>An offset with unit variance along each axis.</summary>
    public static Position Offset(this Random random) => new(random.Normal(), random.Normal(), random.Normal());

    public static Direction AnyDirection(this Random random) => Direction.Towards(random.Offset());

    public static Rotation AnyRotation(this Random random) =>
        Rotation.FromQuaternion(random.Normal(), random.Normal(), random.Normal(), random.Normal());
}
