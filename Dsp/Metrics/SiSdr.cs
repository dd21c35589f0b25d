namespace RealtimeEncoder.Dsp.Metrics;

/// <summary>The scale-invariant signal-to-distortion ratio. It is blind to each channel's gain and sign.</summary>
internal static class SiSdr
{
    /// <summary>An empty channel would score minus infinity.</summary>
    public const double FloorDb = -30;

    public static double Db(ReadOnlySpan<float> truth, ReadOnlySpan<float> estimate)
    {
        double truthPower = 0, estimatePower = 0, product = 0;
        for (int index = 0; index < truth.Length; index++)
        {
            truthPower += (double)truth[index] * truth[index];
            estimatePower += (double)estimate[index] * estimate[index];
            product += (double)truth[index] * estimate[index];
        }

        double target = product * product / (truthPower + 1e-30);
        return Math.Max(FloorDb, 10 * Math.Log10(target / (Math.Max(0, estimatePower - target) + 1e-30)));
    }

    /// <summary>The mean over the first <paramref name="channels"/> channels, as in the paper.</summary>
    public static double Db(AudioBuffer truth, AudioBuffer estimate, int channels) =>
        Enumerable.Range(0, channels).Average(channel => Db(truth[channel], estimate[channel]));
}
