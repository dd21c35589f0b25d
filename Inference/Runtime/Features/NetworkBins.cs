namespace RealtimeEncoder.Inference.Features;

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

    private NetworkBins(int[] indices, Func<int, double> attention)
    {
        Indices = indices;
        Attention = [.. indices.Select(attention)];
    }

    public static NetworkBins All { get; } = new([.. Enumerable.Range(1, Count)], Width);

    public IReadOnlyList<int> Indices { get; }

    /// <summary>Each bin's weight in a mean over frequency. They sum to 1.</summary>
    public IReadOnlyList<double> Attention { get; }

    /// <summary>One bin from each of <paramref name="count"/> stretches of equal attention.</summary>
    public static NetworkBins Draw(Random random, int count) => count >= Count
        ? All
        : new([.. Enumerable.Range(0, count).Select(index => At((index + random.NextDouble()) / count))], _ =>
            1.0 / count);

    /// <summary>How much a bin belongs to a band. Over the bands this sums to 1.</summary>
    public static double Membership(int bin, int band) => Math.Max(0, 1 - Math.Abs((Place(bin) * (Bands - 1)) - band));

    /// <summary>How many of the full set of bins the one at this position stands for.</summary>
    public double Represented(int position) => Attention[position] / Width(Indices[position]);

    private static double Place(double bin) =>
        Math.Log((bin + Knee) / (0.5 + Knee)) / Math.Log((Count + 0.5 + Knee) / (0.5 + Knee));

    private static double Width(int bin) => Place(bin + 0.5) - Place(bin - 0.5);

    private static int At(double place) => Math.Clamp(
        (int)Math.Round(((0.5 + Knee) * Math.Pow((Count + 0.5 + Knee) / (0.5 + Knee), place)) - Knee), 1, Count);
}
