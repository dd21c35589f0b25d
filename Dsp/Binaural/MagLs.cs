using System.Numerics;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Binaural;

/// <summary>
/// The magnitude-least-squares decoder of Schörkhuber, Zaunschirm and Höldrich (DAGA 2018). Where the order can follow
/// the phase across the head, it is a plain least-squares fit. Above, where hearing goes by level, each bin keeps the
/// phase that the bin before it reached, and spends all its freedom on the magnitude.
/// </summary>
internal static class MagLs
{
    /// <summary>Order N follows a head of radius r up to about kr = N, which is 620 Hz per order.</summary>
    private const double CutOffHzPerOrder = 620;

    private const double CrossoverHz = 600;
    private const int EqualiserPasses = 4;
    private const int EqualiserRate = 48000;

    /// <summary>The decoder as [ear][harmonic][bin].</summary>
    public static Complex[][][] Design(HrtfGrid grid, AmbisonicOrder order)
    {
        float[][] harmonics = [.. grid.Directions.Select(direction =>
        {
            var values = new float[order.Channels()];
            Harmonics.Evaluate(direction, values);
            return values;
        })];
        double cutOffHz = CutOffHzPerOrder * (int)order;
        Complex[][][] decoder = [.. grid.Responses.Select(ear => Fit(ear, harmonics, cutOffHz))];
        for (int pass = 0; pass < EqualiserPasses; pass++)
        {
            Equalise(decoder);
        }

        return decoder;
    }

    private static Complex[][] Fit(Complex[][] measured, float[][] harmonics, double cutOffHz)
    {
        int channels = harmonics[0].Length;
        Complex[][] decoder = [.. Enumerable.Range(0, channels).Select(_ => new Complex[Hrtf.Bins])];
        for (int bin = 0; bin < Hrtf.Bins; bin++)
        {
            double freedom = Math.Clamp(((bin * Hrtf.SpacingHz) - cutOffHz) / CrossoverHz, 0, 1);
            for (int direction = 0; direction < harmonics.Length; direction++)
            {
                Complex target = measured[Math.Min(bin, measured.Length - 1)][direction];
                if (freedom > 0)
                {
                    Complex reached = Complex.Zero;
                    for (int channel = 0; channel < channels; channel++)
                    {
                        reached += decoder[channel][bin - 1] * harmonics[direction][channel];
                    }

                    Complex free = reached * (target.Magnitude / (reached.Magnitude + 1e-12));
                    target += freedom * (free - target);
                }

                // On an even grid, least squares is a projection.
                for (int channel = 0; channel < channels; channel++)
                {
                    double weight = 1 / (Harmonics.DiffusePower(channel) * harmonics.Length);
                    decoder[channel][bin] += target * (weight * harmonics[direction][channel]);
                }
            }
        }

        return decoder;
    }

    /// <summary>Restores the diffuse-field level that the fit and the shortness of the filters lose.</summary>
    private static void Equalise(Complex[][][] decoder)
    {
        var power = new double[Hrtf.Bins];
        foreach (Complex[][] ear in decoder)
        {
            for (int channel = 0; channel < ear.Length; channel++)
            {
                float[] filter = BinauralRenderer.Filter(ear[channel], EqualiserRate);
                for (int bin = 0; bin < Hrtf.Bins; bin++)
                {
                    power[bin] += Power(filter, bin * Hrtf.SpacingHz) * Harmonics.DiffusePower(channel) / 2;
                }
            }
        }

        foreach (Complex[] response in decoder.SelectMany(ear => ear))
        {
            for (int bin = 0; bin < Hrtf.Bins; bin++)
            {
                response[bin] /= Math.Sqrt(Math.Max(power[bin], 0.1));
            }
        }
    }

    private static double Power(float[] filter, double frequencyHz)
    {
        Complex step = Complex.FromPolarCoordinates(1, Math.Tau * frequencyHz / EqualiserRate);
        Complex sum = Complex.Zero;
        foreach (float tap in filter)
        {
            sum = (sum * step) + tap;
        }

        return sum.Magnitude * sum.Magnitude;
    }
}
