using System.Numerics.Tensors;
using MathNet.Numerics.Distributions;
using RealtimeEncoder.Dsp;

namespace RealtimeEncoder.Tests;

internal static class Signals
{
    /// <summary>Independent white Gaussian noise in every channel.</summary>
    public static AudioBuffer Noise(int channels, int length, int seed = 1, double deviation = 0.1)
    {
        var random = new Random(seed);
        var noise = new AudioBuffer(channels, length);
        foreach (ref float sample in noise.All)
        {
            sample = (float)Normal.Sample(random, 0, deviation);
        }

        return noise;
    }

    public static double LevelDb(ReadOnlySpan<float> signal) =>
        10 * Math.Log10((TensorPrimitives.SumOfSquares(signal) / signal.Length) + 1e-30);

    public static float LargestDifference(ReadOnlySpan<float> a, ReadOnlySpan<float> b)
    {
        float[] difference = new float[a.Length];
        TensorPrimitives.Subtract(a, b, difference);
        return Math.Abs(TensorPrimitives.MaxMagnitude(difference));
    }
}
