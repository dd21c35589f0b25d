using System.Numerics;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Metrics;

internal static class ArrivalDirection
{
    /// <summary>The direction of the mean active intensity, Re(W*·[X, Y, Z]), of AmbiX within a band.</summary>
    public static Direction Of(AudioBuffer ambisonics, int sampleRate, double lowHz = 300, double highHz = 2000)
    {
        var layout = new StftLayout(sampleRate);
        Position intensity = default;
        foreach (SpectralFrame frame in Stft.Analyse(layout, ambisonics.Copy(..4, ..)))
        {
            for (int bin = (int)Math.Ceiling(lowHz / layout.BinHz); layout.FrequencyHz(bin) <= highHz; bin++)
            {
                Complex w = Complex.Conjugate(frame[0, bin]);
                intensity += new Position((w * frame[3, bin]).Real, (w * frame[1, bin]).Real, (w * frame[2, bin]).Real);
            }
        }

        return Direction.Towards(intensity);
    }
}
