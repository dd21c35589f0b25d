using System.Numerics;
using RealtimeEncoder.Dsp.Spectral;
using RealtimeEncoder.Dsp.Spherical;

namespace RealtimeEncoder.Dsp.Metrics;

internal static class ActiveIntensity
{
    /// <summary>The active intensity of one bin, Re(W*·[X, Y, Z]), which points at the source.</summary>
    public static Position Of(SpectralFrame ambisonics, int bin)
    {
        Complex w = Complex.Conjugate(ambisonics[0, bin]);
        return new((w * ambisonics[3, bin]).Real, (w * ambisonics[1, bin]).Real, (w * ambisonics[2, bin]).Real);
    }
}
