using System.Numerics;

namespace RealtimeEncoder.Dsp.Binaural;

/// <summary>Turns a frequency response around time zero into a causal filter of a few milliseconds.</summary>
internal static class ShortFilter
{
    /// <param name="response">Values at 0, 1, 2... times the spacing. The last one holds up to Nyquist.</param>
    /// <param name="spacingHz">The distance between those values.</param>
    /// <param name="sampleRate">The filter's rate.</param>
    /// <param name="leadSamples">The tap that stands for time zero, which is the filter's latency.</param>
    /// <param name="taps">The filter's length.</param>
    public static float[] From(
        ReadOnlySpan<Complex> response, double spacingHz, int sampleRate, int leadSamples, int taps)
    {
        double nyquistBin = sampleRate / (2 * spacingHz);
        var filter = new float[taps];
        for (int tap = 0; tap < taps; tap++)
        {
            int time = tap - leadSamples;
            Complex step = Complex.FromPolarCoordinates(1, Math.PI * time / nyquistBin);
            Complex turn = step;
            double sum = response[0].Real / 2;
            for (int bin = 1; bin < nyquistBin + 0.5; bin++, turn *= step)
            {
                // The last bin counts only for the part of its width that lies below Nyquist.
                double share = Math.Min(1, nyquistBin + 0.5 - bin);
                sum += share * (response[Math.Min(bin, response.Length - 1)] * turn).Real;
            }

            double reach = Math.Abs(time) / (double)(time < 0 ? leadSamples + 1 : taps - leadSamples);
            filter[tap] = (float)(sum / nyquistBin * Taper(reach));
        }

        return filter;
    }

    /// <summary>Half a Tukey window: 1 up to half way, and 0 at a reach of 1.</summary>
    public static double Taper(double reach) => reach < 0.5 ? 1 : 0.5 - (0.5 * Math.Cos(2 * Math.PI * reach));
}
