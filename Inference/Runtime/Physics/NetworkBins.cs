using System.Runtime.CompilerServices;
using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Spectral;

namespace RealtimeEncoder.Inference.Physics;

/// <summary>
/// The STFT bins that the network is given. It shares its weights across bins and pools them with weights, so it
/// can be trained on a few and run on all.
/// </summary>
internal sealed class NetworkBins
{
    /// <summary>Bins 1 to 256: up to 8 kHz, without 0 Hz.</summary>
    public const int Count = 256;

    /// <summary>Overlapping frequency bands, within which the network pools.</summary>
    public const int Bands = 6;

    /// <summary>Attention is spread evenly over log(bin + Knee), so it is level below about 400 Hz.</summary>
    private const double Knee = 12;

    private readonly int[] _indices;

    private NetworkBins(int[] indices, Func<int, double> attention)
    {
        _indices = indices;
        Attention = [.. indices.Select(attention)];
    }

    public static NetworkBins All { get; } = new([.. Enumerable.Range(1, Count)], Width);

    public IReadOnlyList<int> Indices => _indices;

    /// <summary>Each bin's weight in a mean over frequency. They sum to 1.</summary>
    public IReadOnlyList<double> Attention { get; }

    /// <summary>Bands × bins: how much each bin belongs to each band.</summary>
    public float[] Memberships => field ??= [.. Enumerable.Range(0, Bands)
        .SelectMany(band => _indices.Select(bin => (float)Membership(bin, band)))];

    /// <summary>Bands × bins: each bin's weight in the mean of each band.</summary>
    public float[] BandWeights => field ??= [.. Enumerable.Range(0, Bands).SelectMany(band =>
    {
        double[] weights = [.. _indices.Select((bin, at) => Attention[at] * Membership(bin, band))];
        double total = weights.Sum() + 1e-9;
        return weights.Select(weight => (float)(weight / total));
    })];

    /// <summary>One bin from each of <paramref name="count"/> stretches of equal attention.</summary>
    public static NetworkBins Draw(Random random, int count) => count >= Count
        ? All
        : new([.. Enumerable.Range(0, count).Select(index => At((index + random.NextDouble()) / count))], _ =>
            1.0 / count);

    /// <summary>How many of the full set of bins the one at this position stands for.</summary>
    public double Represented(int position) => Attention[position] / Width(Indices[position]);

    /// <summary>Copies these bins, or those a little above or below them, out of some channels of a frame.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Gather(SpectralFrame frame, int firstChannel, int shift, SpectralFrame gathered)
    {
        for (int channel = 0; channel < gathered.Channels; channel++)
        {
            Span<float> real = gathered.Real(channel), imaginary = gathered.Imaginary(channel);
            ReadOnlySpan<float> fromReal = frame.Real(firstChannel + channel);
            ReadOnlySpan<float> fromImaginary = frame.Imaginary(firstChannel + channel);
            int at = 0;
            if (this == All)
            {
                at = Count - 1;
                fromReal.Slice(1 + shift, at).CopyTo(real);
                fromImaginary.Slice(1 + shift, at).CopyTo(imaginary);
            }

            for (; at < _indices.Length; at++)
            {
                int bin = Math.Min(_indices[at] + shift, Count);
                (real[at], imaginary[at]) = (fromReal[bin], fromImaginary[bin]);
            }
        }
    }

    /// <summary>The same for rows of real values that begin at 0 Hz. The last value stands in for any beyond.</summary>
    public void Gather(AudioBuffer rows, AudioBuffer gathered)
    {
        for (int row = 0; row < rows.Channels; row++)
        {
            Span<float> from = rows[row], to = gathered[row];
            for (int at = 0; at < _indices.Length; at++)
            {
                to[at] = from[Math.Min(_indices[at], from.Length - 1)];
            }
        }
    }

    /// <summary>How much a bin belongs to a band. Over the bands this sums to 1.</summary>
    private static double Membership(int bin, int band) =>
        Math.Max(0, 1 - Math.Abs((Place(bin) * (Bands - 1)) - band));

    private static double Place(double bin) =>
        Math.Log((bin + Knee) / (0.5 + Knee)) / Math.Log((Count + 0.5 + Knee) / (0.5 + Knee));

    private static double Width(int bin) => Place(bin + 0.5) - Place(bin - 0.5);

    private static int At(double place) => Math.Clamp(
        (int)Math.Round(((0.5 + Knee) * Math.Pow((Count + 0.5 + Knee) / (0.5 + Knee), place)) - Knee), 1, Count);
}
