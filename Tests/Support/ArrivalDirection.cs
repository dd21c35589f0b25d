using RealtimeEncoder.Dsp;
using RealtimeEncoder.Dsp.Metrics;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Tests;

internal static class ArrivalDirection
{
    /// <summary>The direction of the mean <see cref="ActiveIntensity"/> of AmbiX within a band.</summary>
    public static Direction Of(AudioBuffer ambisonics, int sampleRate, double lowHz = 300, double highHz = 2000)
    {
        var layout = new StftLayout(sampleRate);
        Position intensity = default;
        foreach (SpectralFrame frame in Stft.Analyse(layout, ambisonics.Copy(..4, ..)))
        {
            for (int bin = (int)Math.Ceiling(lowHz / layout.BinHz); layout.FrequencyHz(bin) <= highHz; bin++)
            {
                intensity += ActiveIntensity.Of(frame, bin);
            }
        }

        return Direction.Towards(intensity);
    }
}
