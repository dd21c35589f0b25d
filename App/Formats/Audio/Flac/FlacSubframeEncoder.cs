using System.Numerics;
using System.Runtime.CompilerServices;

namespace RealtimeEncoder.Formats.Audio.Flac;

/// <summary>
/// Codes one channel of a frame with the best of the fixed predictors, and its residual in Rice codes (RFC 9639,
/// section 9.2).
/// </summary>
internal sealed class FlacSubframeEncoder(int maxFrames, int sampleBits)
{
    private const int Constant = 0, Verbatim = 1, Fixed = 8;
    private const int MaxOrder = 4, MaxPartitionOrder = 4;

    /// <summary>The coding method whose Rice parameters have five bits.</summary>
    private const int WideParameters = 1, ParameterBits = 5;

    private readonly int[] _differences = new int[maxFrames];
    private readonly uint[] _residual = new uint[maxFrames];

    public void Write(ReadOnlySpan<int> samples, FlacBitWriter bits)
    {
        if (!samples.ContainsAnyExcept(samples[0]))
        {
            bits.Write(Constant << 1, 8);
            bits.Write(samples[0], sampleBits);
            return;
        }

        int order = samples.Length > MaxOrder ? Predict(samples) : 0;

        // Partitions are of equal length, and the first has to hold the predictor's start.
        int partitionOrder = Math.Min(
            BitOperations.TrailingZeroCount(samples.Length),
            Math.Min(MaxPartitionOrder, BitOperations.Log2((uint)samples.Length / (MaxOrder + 1))));
        int length = samples.Length >> partitionOrder;
        Span<int> parameters = stackalloc int[1 << partitionOrder];
        long cost = (order * sampleBits) + 6;
        for (int partition = 0; partition < parameters.Length; partition++)
        {
            (parameters[partition], long partitionBits) = ChooseParameter(Partition(partition, length, order));
            cost += ParameterBits + partitionBits;
        }

        bool isVerbatim = samples.Length <= MaxOrder || cost >= (long)samples.Length * sampleBits;
        bits.Write((isVerbatim ? Verbatim : Fixed + order) << 1, 8);
        foreach (int sample in isVerbatim ? samples : samples[..order])
        {
            bits.Write(sample, sampleBits);
        }

        if (!isVerbatim)
        {
            bits.Write((WideParameters << 4) | partitionOrder, 6);
            for (int partition = 0; partition < parameters.Length; partition++)
            {
                bits.Write(parameters[partition], ParameterBits);
                foreach (uint value in Partition(partition, length, order))
                {
                    bits.WriteRice(value, parameters[partition]);
                }
            }
        }
    }

    /// <summary>The Rice parameter for the values' mean, and an upper limit of the bits that they then take.</summary>
    private static (int Parameter, long Bits) ChooseParameter(ReadOnlySpan<uint> values)
    {
        long sum = 0;
        foreach (uint value in values)
        {
            sum += value;
        }

        int parameter = BitOperations.Log2((ulong)(sum / Math.Max(1, values.Length)));
        return (parameter, (values.Length * (parameter + 1L)) + (sum >> parameter));
    }

    private ReadOnlySpan<uint> Partition(int index, int length, int order) =>
        _residual.AsSpan()[Math.Max(order, index * length)..((index + 1) * length)];

    /// <summary>
    /// The fixed predictor of order n leaves the nth difference. Keeps the least, with its signs folded in.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private int Predict(ReadOnlySpan<int> samples)
    {
        Span<int> differences = _differences.AsSpan(0, samples.Length);
        samples.CopyTo(differences);
        (int best, long least) = (0, long.MaxValue);
        for (int order = 0; order <= MaxOrder; order++)
        {
            long size = 0;
            foreach (int difference in differences[MaxOrder..])
            {
                size += Math.Abs(difference);
            }

            for (int index = order; size < least && index < differences.Length; index++)
            {
                _residual[index] = (uint)((differences[index] << 1) ^ (differences[index] >> 31));
            }

            (best, least) = size < least ? (order, size) : (best, least);
            for (int index = differences.Length - 1; index > order; index--)
            {
                differences[index] -= differences[index - 1];
            }
        }

        return best;
    }
}
